# docker compose up --build --scale worker=3
x-fishmort: &fishmort
  build:
    context: .
    args:
      BASE_IMAGE: ${BASE_IMAGE:-python:3.11-slim-bookworm}
  init: true
  restart: unless-stopped
  stop_grace_period: 30s
  depends_on:
    database:
      condition: service_healthy
  environment:
    FISHMORT_DATABASE_URL: postgresql://fishmort:${POSTGRES_PASSWORD:-fishmort}@database/fishmort
    FISHMORT_API_KEYS: ${FISHMORT_API_KEYS:-}
    # The port is published on loopback alone. Keys, once set, are required whatever this says.
    FISHMORT_ALLOW_ANONYMOUS: "true"
    FISHMORT_CORS_ORIGINS: ${FISHMORT_CORS_ORIGINS:-}
    FISHMORT_ROOT_PATH: ${FISHMORT_ROOT_PATH:-}

services:
  api:
    <<: *fishmort
    command: ["serve", "--host", "0.0.0.0", "--workers", "0", "--processes", "${API_PROCESSES:-1}"]
    ports:
      - "127.0.0.1:${PORT:-8000}:8000"

  worker:
    <<: *fishmort
    command: ["worker"]
    # A worker serves no HTTP. /readyz and /metrics count the live ones.
    healthcheck:
      disable: true

  database:
    image: postgres:17
    restart: unless-stopped
    environment:
      POSTGRES_USER: fishmort
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:-fishmort}
    volumes:
      - jobs:/var/lib/postgresql/data
    healthcheck:
      test: ["CMD", "pg_isready", "--host", "127.0.0.1", "--username", "fishmort"]
      interval: 3s
      retries: 30

volumes:
  jobs:
