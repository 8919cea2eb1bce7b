# The whole pipeline with the demo, on one machine. See docs/operations/deployment.md.
#
#   docker compose up --build --detach
#   docker compose --profile monitoring up --build --detach
#
# Every port is on loopback, because the default passwords are no secret.

x-checked: &checked
  interval: 10s
  timeout: 10s
  retries: 6
  start_period: 2m

x-settings: &settings
  TRUEUP_SOURCE_URL: postgres://trueup:${POSTGRES_PASSWORD:-trueup}@postgres:5432/source
  TRUEUP_DATABASE_URL: postgres://trueup:${POSTGRES_PASSWORD:-trueup}@postgres:5432/ledger
  TRUEUP_KAFKA_BROKERS: kafka:9092
  TRUEUP_CONNECT_URL: http://connect:8083
  TRUEUP_SCHEMA_REGISTRY_URL: http://registry:8080/apis/ccompat/v6
  TRUEUP_REDIS_URL: redis://redis:6379
  TRUEUP_LAKE_URL: /var/lib/trueup/lake

x-command: &command
  build: { context: ., dockerfile: infra/Dockerfile }
  init: true
  cap_drop: [ALL]
  security_opt: ['no-new-privileges:true']
  environment: *settings
  volumes:
    - ./trueup.yaml:/etc/trueup/trueup.yaml:ro
    - lake:/var/lib/trueup/lake

x-service: &service
  <<: *command
  restart: unless-stopped
  stop_grace_period: 15s
  depends_on:
    migrate: { condition: service_completed_successfully }
    connector: { condition: service_completed_successfully }
    redis: { condition: service_healthy }
  healthcheck:
    <<: *checked
    test:
      - CMD
      - node
      - -e
      - "fetch('http://127.0.0.1:' + process.env.TRUEUP_PORT + '/readyz').then(({ ok }) => process.exit(ok ? 0 : 1))"

services:
  postgres:
    image: postgres:18.6
    restart: unless-stopped
    command: [postgres, -c, wal_level=logical, -c, max_connections=200]
    shm_size: 256mb
    environment:
      POSTGRES_USER: trueup
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:-trueup}
    ports: ['127.0.0.1:18432:5432']
    volumes:
      - postgres:/var/lib/postgresql
      - ./infra/compose/databases.sql:/docker-entrypoint-initdb.d/databases.sql:ro
    healthcheck:
      <<: *checked
      # By TCP, since the server that runs the first-time scripts answers on its socket alone.
      test: [CMD, pg_isready, -h, 127.0.0.1, -U, trueup]

  kafka:
    image: apache/kafka:4.4.0
    restart: unless-stopped
    environment:
      KAFKA_NODE_ID: 1
      KAFKA_PROCESS_ROLES: broker,controller
      KAFKA_CONTROLLER_QUORUM_VOTERS: 1@localhost:9093
      KAFKA_CONTROLLER_LISTENER_NAMES: CONTROLLER
      KAFKA_INTER_BROKER_LISTENER_NAME: INSIDE
      KAFKA_LISTENERS: INSIDE://:9092,HOST://:18092,CONTROLLER://localhost:9093
      KAFKA_ADVERTISED_LISTENERS: INSIDE://kafka:9092,HOST://127.0.0.1:18092
      KAFKA_LISTENER_SECURITY_PROTOCOL_MAP: INSIDE:PLAINTEXT,HOST:PLAINTEXT,CONTROLLER:PLAINTEXT
      KAFKA_LOG_DIRS: /var/lib/kafka/data
      KAFKA_GROUP_INITIAL_REBALANCE_DELAY_MS: 0
      KAFKA_OFFSETS_TOPIC_REPLICATION_FACTOR: 1
      KAFKA_TRANSACTION_STATE_LOG_REPLICATION_FACTOR: 1
      KAFKA_TRANSACTION_STATE_LOG_MIN_ISR: 1
    ports: ['127.0.0.1:18092:18092']
    volumes: ['kafka:/var/lib/kafka/data']
    healthcheck:
      <<: *checked
      test: [CMD, /opt/kafka/bin/kafka-broker-api-versions.sh, --bootstrap-server, 'kafka:9092']

  registry:
    image: apicurio/apicurio-registry-sql:2.6.13.Final
    restart: unless-stopped
    depends_on:
      postgres: { condition: service_healthy }
    environment:
      REGISTRY_DATASOURCE_URL: jdbc:postgresql://postgres:5432/registry
      REGISTRY_DATASOURCE_USERNAME: trueup
      REGISTRY_DATASOURCE_PASSWORD: ${POSTGRES_PASSWORD:-trueup}
    ports: ['127.0.0.1:18081:8080']
    healthcheck:
      <<: *checked
      test: [CMD, curl, -fsS, 'http://127.0.0.1:8080/health/ready']

  connect:
    build: { context: ., dockerfile: infra/compose/connect.Dockerfile }
    restart: unless-stopped
    depends_on:
      kafka: { condition: service_healthy }
    environment:
      BOOTSTRAP_SERVERS: kafka:9092
      GROUP_ID: trueup-connect
      CONFIG_STORAGE_TOPIC: connect-configs
      OFFSET_STORAGE_TOPIC: connect-offsets
      STATUS_STORAGE_TOPIC: connect-status
      # A reconciliation waits for the slot, which moves only when offsets are flushed.
      OFFSET_FLUSH_INTERVAL_MS: 1000
      CONNECT_SCHEDULED_REBALANCE_MAX_DELAY_MS: 0
    ports: ['127.0.0.1:18083:8083']
    healthcheck:
      <<: *checked
      test: [CMD, curl, -fsS, 'http://127.0.0.1:8083/health']

  redis:
    image: redis:8.8.0-alpine
    restart: unless-stopped
    command: [redis-server, --appendonly, 'yes', --maxmemory-policy, noeviction]
    volumes: ['redis:/data']
    healthcheck:
      <<: *checked
      test: [CMD-SHELL, 'redis-cli ping | grep -q PONG']

  # These three run to their end at each start, and change nothing the second time.

  migrate:
    <<: *command
    command: [migrate]
    depends_on:
      postgres: { condition: service_healthy }

  demo-schema:
    <<: *command
    command: [generate, --duration, '0']
    depends_on:
      postgres: { condition: service_healthy }

  connector:
    <<: *command
    command: [connector, apply]
    depends_on:
      migrate: { condition: service_completed_successfully }
      demo-schema: { condition: service_completed_successfully }
      connect: { condition: service_healthy }
      registry: { condition: service_healthy }

  demo-workload:
    <<: *command
    command: [generate]
    restart: unless-stopped
    depends_on:
      connector: { condition: service_completed_successfully }

  projector:
    <<: *service
    command: [run, projector]

  aggregator:
    <<: *service
    command: [run, aggregator]

  reconciler:
    <<: *service
    command: [run, reconciler]

  publisher:
    <<: *service
    command: [run, publisher]

  archiver:
    <<: *service
    command: [run, archiver]

  api:
    <<: *service
    command: [run, api]
    environment:
      <<: *settings
      TRUEUP_API_TOKEN: ${TRUEUP_API_TOKEN:-demo-token-for-this-machine-only}
    ports: ['127.0.0.1:18464:9464']

  prometheus:
    image: prom/prometheus:v3.13.1
    profiles: [monitoring]
    restart: unless-stopped
    ports: ['127.0.0.1:9090:9090']
    volumes:
      - ./infra/prometheus:/etc/prometheus:ro
      - prometheus:/prometheus
    healthcheck:
      <<: *checked
      test: [CMD, wget, -qO-, 'http://127.0.0.1:9090/-/ready']

  alertmanager:
    image: prom/alertmanager:v0.33.1
    profiles: [monitoring]
    restart: unless-stopped
    ports: ['127.0.0.1:9093:9093']
    volumes:
      - ./infra/alertmanager:/etc/alertmanager:ro
      - alertmanager:/alertmanager
    healthcheck:
      <<: *checked
      test: [CMD, wget, -qO-, 'http://127.0.0.1:9093/-/ready']

  grafana:
    image: grafana/grafana:13.1.0
    profiles: [monitoring]
    restart: unless-stopped
    environment:
      GF_SECURITY_ADMIN_PASSWORD: ${GRAFANA_PASSWORD:-trueup}
      GF_ANALYTICS_REPORTING_ENABLED: 'false'
    ports: ['127.0.0.1:3000:3000']
    volumes:
      - ./infra/grafana/provisioning:/etc/grafana/provisioning:ro
      - ./infra/grafana/dashboards:/var/lib/grafana/dashboards:ro
      - grafana:/var/lib/grafana
    healthcheck:
      <<: *checked
      test: [CMD, wget, -qO-, 'http://127.0.0.1:3000/api/health']

volumes:
  postgres:
  kafka:
  redis:
  lake:
  prometheus:
  alertmanager:
  grafana:
