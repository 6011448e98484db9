# An exchange, two carriers and their workers, on the networks of configs/tohoku.yaml.
#
#   docker compose up
#   docker compose exec east cat operator.token     # to log in at http://127.0.0.1:8081
#   docker compose --env-file deploy/cluster.env up # the same, with the exchange's log on three NATS servers
#
# Each party has a private network, where its HTTP and its workers are. Each
# carrier shares one more with the exchange alone, which carries only their link.

x-container: &container
  image: ${IMAGE:-lightpact:local}
  restart: unless-stopped
  read_only: true
  tmpfs: [/tmp]
  cap_drop: [ALL]
  security_opt: ["no-new-privileges:true"]
  # The name of a container that is down must not be looked up outside.
  dns: [127.0.0.1]
  depends_on:
    init: {condition: service_completed_successfully}

x-party-settings: &party-settings
  # Docker publishes the port on the host's loopback only.
  LIGHTPACT_HTTP_BEHIND_PROXY: "true"
  LIGHTPACT_LOG_FORMAT: json

x-worker: &worker
  <<: *container
  command: [worker, --listen, "127.0.0.1:8080"]
  healthcheck:
    test: [CMD, lightpact, status, --ready, --url, "http://127.0.0.1:8080"]
    interval: 5s

x-nats: &nats
  <<: *container
  profiles: [cluster]
  entrypoint: [sh, -c, ". /cluster/environment && exec nats-server --config /usr/share/lightpact/nats-cluster.conf --http_port 8222"]
  networks: [exchange]
  healthcheck:
    test: [CMD, bash, -c, "exec 3<>/dev/tcp/127.0.0.1/8222 && printf 'GET /healthz HTTP/1.0\\r\\n\\r\\n' >&3 && head -1 <&3 | grep -q 200"]
    interval: 5s
    start_period: 1m

x-nats-settings: &nats-settings
  NATS_LISTEN: '"0.0.0.0:4222"'
  NATS_CLUSTER_LISTEN: '"0.0.0.0:6222"'
  NATS_ROUTES: '["tls://nats-1:6222", "tls://nats-2:6222", "tls://nats-3:6222"]'
  NATS_STORE: /party
  NATS_CERT: /cluster/nats.crt
  NATS_KEY: /cluster/nats.key
  NATS_CA: /cluster/nats.crt

services:
  # Makes the keys at the first start, and hands each container its own.
  init:
    image: ${IMAGE:-lightpact:local}
    build:
      context: .
      args: [BUILD_IMAGE, RUNTIME_IMAGE, COMMIT]
    entrypoint: [sh, /usr/share/lightpact/first-start.sh]
    user: root
    network_mode: none
    healthcheck: {disable: true}
    volumes:
      - exchange:/volumes/exchange
      - east:/volumes/east
      - west:/volumes/west
      - east-worker:/volumes/east-worker
      - west-worker:/volumes/west-worker
      - cluster:/volumes/cluster

  exchange:
    <<: *container
    environment:
      <<: *party-settings
      LIGHTPACT_HTTP_LISTEN: exchange.private:8080
      LIGHTPACT_EXCHANGE_GATHER: ${GATHER:-}
      LIGHTPACT_EXCHANGE_ANSWER: ${ANSWER:-}
      LIGHTPACT_CLUSTER_URLS: ${CLUSTER_URLS:-}
      LIGHTPACT_CLUSTER_USER: keeper
      LIGHTPACT_CLUSTER_PASSWORD_FILE: cluster.password
      LIGHTPACT_CLUSTER_CA: cluster.crt
    volumes: ["exchange:/party"]
    ports: ["127.0.0.1:${EXCHANGE_PORT:-8080}:8080"]
    networks:
      exchange: {aliases: [exchange.private]}
      east-link:
      west-link:

  east:
    <<: *container
    environment:
      <<: *party-settings
      LIGHTPACT_HTTP_LISTEN: east.private:8080
      LIGHTPACT_BROKER_LISTEN: east.private:4222
      LIGHTPACT_SOLVER_WORKERS: "0"
      LIGHTPACT_CARRIER_APPROVAL: ${APPROVAL:-}
    volumes: ["east:/party"]
    ports: ["127.0.0.1:${EAST_PORT:-8081}:8080"]
    networks:
      east: {aliases: [east.private]}
      east-link:

  east-worker:
    <<: *worker
    environment: {LIGHTPACT_BROKER_ADDRESS: "east.private:4222", LIGHTPACT_LOG_FORMAT: json}
    volumes: ["east-worker:/party:ro"]
    networks: [east]

  west:
    <<: *container
    environment:
      <<: *party-settings
      LIGHTPACT_HTTP_LISTEN: west.private:8080
      LIGHTPACT_BROKER_LISTEN: west.private:4222
      LIGHTPACT_SOLVER_WORKERS: "0"
      LIGHTPACT_CARRIER_APPROVAL: ${APPROVAL:-}
    volumes: ["west:/party"]
    ports: ["127.0.0.1:${WEST_PORT:-8082}:8080"]
    networks:
      west: {aliases: [west.private]}
      west-link:

  west-worker:
    <<: *worker
    environment: {LIGHTPACT_BROKER_ADDRESS: "west.private:4222", LIGHTPACT_LOG_FORMAT: json}
    volumes: ["west-worker:/party:ro"]
    networks: [west]

  nats-1:
    <<: *nats
    environment: {<<: *nats-settings, NATS_NAME: nats-1}
    volumes: ["nats-1:/party", "cluster:/cluster:ro"]

  nats-2:
    <<: *nats
    environment: {<<: *nats-settings, NATS_NAME: nats-2}
    volumes: ["nats-2:/party", "cluster:/cluster:ro"]

  nats-3:
    <<: *nats
    environment: {<<: *nats-settings, NATS_NAME: nats-3}
    volumes: ["nats-3:/party", "cluster:/cluster:ro"]

networks:
  exchange:
  east:
  west:
  east-link: {internal: true}
  west-link: {internal: true}

volumes:
  exchange:
  east:
  west:
  east-worker:
  west-worker:
  cluster:
  nats-1:
  nats-2:
  nats-3:
