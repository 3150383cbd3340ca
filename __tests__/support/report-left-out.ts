const SERVERS = {
  MYSQL_URL: 'MariaDB',
  MYSQL8_URL: 'MySQL 9',
  MYSQL84_URL: 'MySQL 8.4',
  MYSQL80_URL: 'MySQL 8.0',
  MYSQL57_URL: 'MySQL 5.7',
  POSTGRES_URL: 'PostgreSQL',
  POSTGRES18_URL: 'PostgreSQL 18',
  PGBOUNCER_URL: 'PgBouncer',
  REDIS_URL: 'Redis',
};

export default function reportLeftOut() {
  for (const [variable, server] of Object.entries(SERVERS)) {
    if (!process.env[variable]) console.log(`Left out: the ${server} tests. Set ${variable} to run them.`);
  }
}
