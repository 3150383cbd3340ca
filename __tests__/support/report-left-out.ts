const NEEDS = {
  MYSQL_URL: 'MariaDB',
  MYSQL8_URL: 'MySQL 9',
  MYSQL84_URL: 'MySQL 8.4',
  MYSQL80_URL: 'MySQL 8.0',
  MYSQL57_URL: 'MySQL 5.7',
  POSTGRES_URL: 'PostgreSQL',
  POSTGRES18_URL: 'PostgreSQL 18',
  PGBOUNCER_URL: 'PgBouncer',
  REDIS_URL: 'Redis',
  MYBATIS_CLASSPATH: 'Java recorder',
};

export default function reportLeftOut() {
  for (const [variable, subject] of Object.entries(NEEDS)) {
    if (!process.env[variable]) console.log(`Left out: the ${subject} tests. Set ${variable} to run them.`);
  }
}
