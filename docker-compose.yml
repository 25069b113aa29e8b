# `docker compose up` starts one service. docs/replicas.md has the `cluster` profile and its two secrets.

x-walkrank: &walkrank
  build: .
  restart: unless-stopped
  stop_grace_period: 30s

# A container listens on all of its own addresses. What keeps others out is the port on loopback, or a key.
x-access: &access
  WALKRANK_ALLOW_ANONYMOUS: "true"
  WALKRANK_API_KEY: ${WALKRANK_API_KEY:-}
  WALKRANK_READ_KEY: ${WALKRANK_READ_KEY:-}

x-replica: &replica
  <<: *walkrank
  profiles: [cluster]
  depends_on:
    postgres:
      condition: service_healthy
    s3:
      condition: service_started

x-shared-state: &shared-state
  WALKRANK_DATABASE_URL: postgres://walkrank:${POSTGRES_PASSWORD:-}@postgres:5432/walkrank
  WALKRANK_STORAGE_URL: s3://walkrank/files
  AWS_ENDPOINT_URL: http://s3:7070
  AWS_REGION: us-east-1
  AWS_ACCESS_KEY_ID: walkrank
  AWS_SECRET_ACCESS_KEY: ${S3_SECRET_KEY:-}

services:
  walkrank:
    <<: *walkrank
    environment: *access
    ports: ["127.0.0.1:8080:8080"]
    volumes: ["data:/data"]

  api:
    <<: *replica
    environment:
      <<: [*access, *shared-state]
      WALKRANK_WORKERS: "0"
    ports: ["127.0.0.1:8081:8080"]

  worker:
    <<: *replica
    environment:
      <<: [*access, *shared-state]

  # Neither of these two starts with an empty secret.
  postgres:
    image: postgres:17
    profiles: [cluster]
    restart: unless-stopped
    environment:
      POSTGRES_USER: walkrank
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:-}
    volumes: ["postgres:/var/lib/postgresql/data"]
    healthcheck:
      test: [CMD, pg_isready, --host, 127.0.0.1, --username, walkrank]
      interval: 2s
      retries: 30

  s3:
    image: versity/versitygw:v1.8.0
    profiles: [cluster]
    restart: unless-stopped
    command: [--port, ":7070", posix, /buckets]
    environment:
      ROOT_ACCESS_KEY: walkrank
      ROOT_SECRET_KEY: ${S3_SECRET_KEY:-}
    # Each folder in /buckets is a bucket.
    volumes: ["s3:/buckets/walkrank"]

volumes:
  data:
  postgres:
  s3:
