import { describeOn } from '../../support/databases';
import { connect, failure } from '../../support/factories';

describeOn(['postgresql'], 'columns', (database) => {
  const read = async (sql: string, mapping: string) => {
    const { session } = await connect(
      database,
      `<resultMap id="row" type="map"><result property="v" column="v" ${mapping}/></resultMap>
       <select id="s" resultMap="row">select ${sql} as v</select>`,
    );
    return (await session.selectOne<any>('t.s')).v;
  };

  test.each([
    ["array['a, b', 'NULL', null]", 'string', '{"a, b","NULL",NULL}'],
    ["array['a, b', 'NULL', null]", 'object', ['a, b', 'NULL', null]],
    ["'[0:1]={t,f}'::bool[]", 'string', '[0:1]={t,f}'],
    ["array['infinity'::timestamp]", 'object', [new Date(8.64e15)]],
    ['(-1234.5)::money', 'string', '-$1,234.50'],
    ['(-1234.5)::money', 'decimal', '-1234.50'],
    ['(-1234.5)::money', 'double', -1234.5],
    ['array[1234.5::money]', 'object', ['1234.50']],
    ["B'1'", 'string', '1'],
    ["B'1'", 'object', true],
    ["B'101'", 'object', '101'],
    ["'08:30+09'::timetz", 'java.time.OffsetTime', '08:30:00+09:00'],
    ["'08:30+09'::timetz", 'date', new Date('1969-12-31T23:30:00Z')],
    ["'hi'::bytea", 'string', '\\x6869'],
    ['1e20::float8', 'string', '1e+20'],
    ['1e-5::float8', 'string', '1e-05'],
    ['1e7::real', 'string', '1e+07'],
    ["'-infinity'::date", 'date', new Date(-8.64e15)],
    ["'infinity'::timestamptz", 'java.time.LocalDate', 'infinity'],
    ['12::oid', 'string', '12'],
  ])('%s is read into %s', async (sql, javaType, expected) => {
    expect(await read(sql, `javaType="${javaType}"`)).toEqual(expected);
  });

  test.each(['javaType="_byte[]"', 'javaType="string" jdbcType="CLOB"', 'jdbcType="BLOB"'])(
    "a large object's number is not passed off as its content under %s",
    async (mapping) => expect((await failure(read('12::oid', mapping))).message).toContain('lo_get'),
  );

  test.each(['', ',jdbcType=DATE', ',javaType=java.time.LocalDateTime'])(
    'infinity goes back as it came: #{v%s}',
    async (declared) => {
      const { session } = await connect(
        database,
        `<select id="s" resultType="string">select #{v${declared}}::timestamp::text</select>`,
      );
      for (const end of ['infinity', '-infinity']) {
        expect(await session.selectOne('t.s', { v: await read(`'${end}'::timestamp`, '') })).toBe(end);
      }
    },
  );
});
