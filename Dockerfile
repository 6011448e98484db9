# Any image with Go will do to build, and any Debian or Ubuntu to run.
ARG BUILD_IMAGE=golang:1.26-bookworm
ARG RUNTIME_IMAGE=debian:bookworm-slim

FROM ${BUILD_IMAGE} AS build
COPY . /src
# For `lightpact version`, since .git stays outside.
ARG COMMIT
# nats-server, for an external cluster, is the version that lightpact embeds.
RUN CGO_ENABLED=0 go build -C /src -ldflags="-s -w -X main.stampedCommit=${COMMIT}" -o /out/ \
    ./cmd/lightpact github.com/nats-io/nats-server/v2

FROM ${RUNTIME_IMAGE}
RUN apt-get update \
 && apt-get install --yes --no-install-recommends ca-certificates coinor-cbc lp-solve openssl \
 && rm -rf /var/lib/apt/lists/* \
 && useradd --uid 10001 --user-group --home-dir /party --shell /usr/sbin/nologin lightpact \
 && install -d -o lightpact -g lightpact -m 700 /party
COPY --from=build /out/ /usr/local/bin/
COPY configs/ deploy/first-start.sh /usr/share/lightpact/
USER 10001:10001
# Mount a party's folder here. It is where commands look for lightpact.yaml.
WORKDIR /party
HEALTHCHECK --interval=5s --timeout=5s --start-period=1m CMD ["lightpact", "status", "--ready"]
ENTRYPOINT ["lightpact"]
CMD ["serve"]
