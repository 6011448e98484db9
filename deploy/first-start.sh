#!/bin/sh
# Fills compose.yaml's volumes at its first start, and changes nothing at later ones.
set -eu
cd /volumes
[ ! -e cluster/environment ] || exit 0
if [ -e exchange/data ] || [ -e east/data ] || [ -e west/data ]; then
	echo "The volume 'cluster' is empty but a party has a log, so new keys would lock that party out." >&2
	exit 1
fi
umask 077
made=$(mktemp -d)

lightpact init /usr/share/lightpact/tohoku.yaml --out "$made" --address exchange:7422 >/dev/null
for party in exchange east west; do
	cp -R "$made/$party/." "$party"
done
# A worker gets no signing key, network or API token.
for carrier in east west; do
	cp "$carrier/lightpact.yaml" "$carrier/public.yaml" "$carrier/broker.token" "$carrier-worker"
done

# The cluster's three servers share one self-signed certificate.
openssl req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -days 825 -subj /CN=nats \
	-addext subjectAltName=DNS:nats-1,DNS:nats-2,DNS:nats-3 -keyout cluster/nats.key -out cluster/nats.crt 2>/dev/null
cp cluster/nats.crt exchange/cluster.crt
echo "p$(openssl rand -hex 16)" >exchange/cluster.password
cat >"$made/environment" <<END
export NATS_KEEPER_PASSWORD=$(cat exchange/cluster.password)
export NATS_MEMBER_PASSWORD=p$(openssl rand -hex 16)
END

chown -R lightpact: . "$made/environment"
chmod 700 ./*
# This comes last, since it marks the work as done.
mv "$made/environment" cluster/
echo "Made keys for the exchange, east and west."
