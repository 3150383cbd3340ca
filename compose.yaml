# Servers for the tests and the benchmark: docker compose up --wait
# They take no password, so they listen on this machine alone.
#
#   export MYSQL_URL=mysql://root@127.0.0.1:3306/test               # mariadb
#   export MYSQL8_URL=mysql://root@127.0.0.1:13309/test             # mysql
#   export MYSQL84_URL=mysql://root@127.0.0.1:13384/test            # mysql84
#   export MYSQL80_URL=mysql://root@127.0.0.1:13380/test            # mysql80
#   export MYSQL57_URL=mysql://root@127.0.0.1:13357/test            # mysql57
#   export POSTGRES_URL=postgres://postgres@127.0.0.1:5432/test     # postgresql
#   export POSTGRES18_URL=postgres://postgres@127.0.0.1:13318/test  # postgresql18
#   export PGBOUNCER_URL=postgres://postgres@127.0.0.1:13332/test   # pgbouncer, before postgresql18
#   export REDIS_URL=redis://127.0.0.1:6379                         # redis
services:
  mariadb:
    image: mariadb:10.11
    environment:
      MARIADB_ALLOW_EMPTY_ROOT_PASSWORD: 'yes'
      MARIADB_DATABASE: test
    ports: ['127.0.0.1:3306:3306']
    healthcheck:
      test: ['CMD', 'healthcheck.sh', '--connect', '--innodb_initialized']
      interval: 2s
      retries: 60
  mysql: &mysql
    image: mysql:9.7
    command: ['--skip-log-bin', '--character-set-server=utf8mb4']
    environment:
      MYSQL_ALLOW_EMPTY_PASSWORD: 'yes'
      MYSQL_DATABASE: test
    ports: ['127.0.0.1:13309:3306']
    healthcheck:
      test: ['CMD', 'mysqladmin', 'ping', '--host', '127.0.0.1']
      interval: 2s
      retries: 60
  mysql84:
    <<: *mysql
    image: mysql:8.4
    ports: ['127.0.0.1:13384:3306']
  mysql80:
    <<: *mysql
    image: mysql:8.0
    ports: ['127.0.0.1:13380:3306']
  mysql57:
    <<: *mysql
    image: mysql:5.7
    platform: linux/amd64
    ports: ['127.0.0.1:13357:3306']
  postgresql: &postgresql
    image: postgres:15
    environment:
      POSTGRES_HOST_AUTH_METHOD: trust
      POSTGRES_DB: test
    ports: ['127.0.0.1:5432:5432']
    healthcheck:
      test: ['CMD', 'pg_isready', '--host', '127.0.0.1', '--username', 'postgres']
      interval: 2s
      retries: 60
  postgresql18:
    <<: *postgresql
    image: postgres:18
    ports: ['127.0.0.1:13318:5432']
  pgbouncer:
    image: edoburu/pgbouncer:v1.26.1-p0
    depends_on:
      postgresql18: { condition: service_healthy }
    configs:
      - { source: pgbouncer, target: /etc/pgbouncer/pgbouncer.ini }
    ports: ['127.0.0.1:13332:6432']
  redis:
    image: redis:7
    ports: ['127.0.0.1:6379:6379']
    healthcheck:
      test: ['CMD', 'redis-cli', 'ping']
      interval: 2s
      retries: 60
configs:
  pgbouncer:
    content: |
      [databases]
      * = host=postgresql18 user=postgres
      [pgbouncer]
      listen_addr = *
      listen_port = 6432
      unix_socket_dir =
      auth_type = any
      pool_mode = transaction
      max_prepared_statements = 200
