import { describeOn, describeOnAll, describeOnServers, type TestDatabase } from '../../support/databases';
import { connect, failure } from '../../support/factories';

/** Stores the literal in a column of this type, and reads it as `javaType`. */
async function read(database: TestDatabase, column: string, literal: string, javaType: string) {
  await database.run('drop table if exists c', `create table c (v ${column})`, `insert into c values (${literal})`);
  const { session } = await connect(database, `<select id="get" resultType="${javaType}">select v from c</select>`, {
    dataSource: { url: database.url, timeZone: 'America/New_York' },
  });
  return session.selectOne('get');
}

const REFUSAL = /Column "v" holds .* that can't be read as/;

describeOnAll('a column read into another type', (database) => {
  test.each([
    ['varchar(30)', "'+007.50'", 'decimal', '7.50'],
    ['varchar(30)', "'1e3'", 'decimal', '1000'],
    ['varchar(30)', "'2000-02-29 08:30:00'", 'date', new Date('2000-02-29T13:30Z')],
    ['bigint', '1709195400000', 'date', new Date(1709195400000)],
  ])('%s %s is the %s', async (column, literal, javaType, expected) => {
    expect(await read(database, column, literal, javaType)).toEqual(expected);
  });

  test('keeps a time of day that the zone skips', async () => {
    const column = database.name === 'mysql' ? 'datetime' : 'timestamp';
    expect(await read(database, column, "'2024-03-10 02:30:00'", 'java.time.LocalTime')).toBe('02:30:00');
  });

  test.each([
    ['varchar(30)', "'2024-02-30'"],
    ['varchar(30)', "'1900-02-29 08:30:00'"],
    ['varchar(30)', "'-30:00:01'"],
    ['double precision', '1e22'],
  ])('%s %s is no Date', async (column, literal) => {
    expect((await failure(read(database, column, literal, 'date'))).message).toMatch(REFUSAL);
  });
});

describeOnServers('an INT', (database) => {
  test.each(['date', 'java.time.LocalDate', 'java.time.LocalTime'])('is no %s in 1970', async (javaType) => {
    expect((await failure(read(database, 'int', '20240229', javaType))).message).toMatch(REFUSAL);
  });
});

describeOn(['mysql'], 'as in Connector/J', (database) => {
  test.each([
    ['varchar(30)', "''", 'decimal', '0'],
    ['binary(1)', "'N'", 'boolean', false],
    ['binary(1)', "x'01'", 'boolean', true],
  ])('%s %s is the %s', async (column, literal, javaType, expected) => {
    expect(await read(database, column, literal, javaType)).toEqual(expected);
  });
});

describeOn(['sqlite'], 'as in sqlite-jdbc', (database) => {
  test('a Julian day is a date', async () => {
    const date = await read(database, 'datetime', "julianday('2024-02-29 08:30:00.120')", 'date');
    expect(date).toEqual(new Date('2024-02-29T13:30:00.120Z'));
  });
});
