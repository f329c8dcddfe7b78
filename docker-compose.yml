# Set POSTGRES_PASSWORD in the environment or in a .env file beside this one, then: docker compose up --build
# The API starts only once there is an account: docker compose run --rm api users add NAME --role admin
name: dutycast

x-dutycast: &dutycast
  build: .
  init: true
  environment:
    DUTYCAST_DATABASE_URL: postgresql://dutycast@postgres:5432/dutycast
    # Kept out of the address, where characters such as @ and / would need escaping.
    PGPASSWORD: ${POSTGRES_PASSWORD:?Set POSTGRES_PASSWORD to a password of your own}
    # The container's own interfaces. Any address but loopback's requires accounts.
    DUTYCAST_HOST: 0.0.0.0
    # The name that users reach through the HTTPS proxy, if there is one.
    DUTYCAST_SERVER_NAMES: ${DUTYCAST_SERVER_NAMES:-}
    DUTYCAST_ALLOWED_HOSTS: ${DUTYCAST_ALLOWED_HOSTS:-}
    DUTYCAST_FRED_API_KEY: ${DUTYCAST_FRED_API_KEY:-}
    DUTYCAST_WEBHOOK_URL: ${DUTYCAST_WEBHOOK_URL:-}
    DUTYCAST_HEARTBEAT_FILE: /var/lib/dutycast/heartbeat
  cap_drop: [ALL]
  security_opt: ["no-new-privileges:true"]

services:
  postgres:
    image: postgres:18
    restart: unless-stopped
    environment:
      POSTGRES_USER: dutycast
      POSTGRES_DB: dutycast
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?Set POSTGRES_PASSWORD to a password of your own}
    volumes:
      - database:/var/lib/postgresql
    healthcheck:
      # Over TCP, because the server that initialises a new volume answers on its socket alone.
      test: [CMD, pg_isready, --host=127.0.0.1, --username=dutycast]
      interval: 3s
      retries: 20

  migrate:
    <<: *dutycast
    command: [migrate]
    healthcheck:
      disable: true
    depends_on:
      postgres:
        condition: service_healthy

  api:
    <<: *dutycast
    command: [serve, --no-worker]
    restart: unless-stopped
    ports:
      - "127.0.0.1:${DUTYCAST_PORT:-8000}:8000"
    depends_on:
      migrate:
        condition: service_completed_successfully

  worker:
    <<: *dutycast
    command: [worker]
    restart: unless-stopped
    # It serves no HTTP, but touches this file each time that it reaches the database.
    healthcheck:
      test: [CMD-SHELL, 'find "$$DUTYCAST_HEARTBEAT_FILE" -mmin -1 | grep -q .']
      interval: 15s
      start_period: 60s
    depends_on:
      migrate:
        condition: service_completed_successfully

volumes:
  database:
