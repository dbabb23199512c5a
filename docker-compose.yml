# Put RAILRISK_URL, RAILRISK_SECRET_KEY and POSTGRES_PASSWORD in a file `.env` beside this one. See docs/running.md.
x-app: &app
  build: .
  init: true
  restart: unless-stopped
  env_file: .env
  environment:
    RAILRISK_URL: ${RAILRISK_URL:?the public address}
    RAILRISK_SECRET_KEY: ${RAILRISK_SECRET_KEY:?50 or more random characters}
    DATABASE_URL: postgres://railrisk:${POSTGRES_PASSWORD:?random letters and digits}@postgres/railrisk
    REDIS_URL: redis://redis:6379/0
  volumes: [data:/data]
  depends_on:
    migrate: {condition: service_completed_successfully}
    redis: {condition: service_healthy}

x-checked: &checked {interval: 30s, timeout: 15s, retries: 3, start_period: 60s}

services:
  migrate:
    <<: *app
    command: [migrate]
    restart: "no"
    depends_on:
      postgres: {condition: service_healthy}

  web:
    <<: *app
    command: [run, web, --bind, "0.0.0.0:8000"]
    ports: ["127.0.0.1:8000:8000"]  # for the TLS proxy alone
    healthcheck:
      <<: *checked
      test: [CMD, python, -c, "import urllib.request as r; r.urlopen('http://127.0.0.1:8000/healthz')"]

  worker:
    <<: *app
    command: [run, worker]
    cpu_shares: 128  # an expert's save comes first, and a process's own priority counts only inside its container
    healthcheck: {<<: *checked, test: [CMD, railrisk, health, worker]}

  simulator:
    <<: *app
    command: [run, simulator, --processes, "1"]
    cpu_shares: 16
    healthcheck: {<<: *checked, test: [CMD, railrisk, health, simulation_worker]}

  scheduler:
    <<: *app
    command: [run, scheduler]
    healthcheck: {<<: *checked, test: [CMD, railrisk, health, worker]}  # workers answer only when it calls

  postgres:
    image: postgres:17
    restart: unless-stopped
    environment:
      POSTGRES_USER: railrisk
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?random letters and digits}
    volumes: [database:/var/lib/postgresql/data]
    healthcheck: {test: [CMD, pg_isready, --host, 127.0.0.1, --username, railrisk], interval: 5s, retries: 20}

  redis:
    image: redis:7
    restart: unless-stopped
    command: [redis-server, --save, ""]  # the database knows which runs are owed, so the queue keeps nothing
    healthcheck: {test: [CMD, redis-cli, ping], interval: 5s, retries: 20}

volumes:
  data:
  database:
