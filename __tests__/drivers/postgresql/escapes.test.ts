import type { SqlValue } from '../../../lib/drivers/connection';
import { describeOn } from '../../support/databases';
import { cellOf, failureOf, query, useSources } from '../harness';

const [EARLY, LATE] = ["{ts '2023-01-31 08:00:00'}", "{ts '2024-03-01 10:30:00'}"];

const ESCAPES: [string, string | null, ...SqlValue[]][] = [
  ['round({fn log(100)}::numeric, 3)', '4.605'],
  ['{fn LOG10(100)}', '2'],
  ['{fn log10(100) + {fn length(?)}}', '3', 'a '],
  ['{fn truncate(1.239, 2)}', '1.23'],
  ["{fn ucase({fn ifnull(null, {fn concat('a,', ')}')})})}", 'A,)}'],
  ["{fn concat('a', null)}", null],
  ["{fn length('ab  ')}", '2'],
  ['{fn insert(?, ?, ?, ?)}', 'aXYd', 'abcd', 2, 2, 'XY'],
  ['{fn locate(?, ?, ?)}', '4', 'a', 'abca', 2],
  ["{fn locate('z', 'abc', 2)}", '0'],
  ["{fn right({fn left('abcd', 3)}, 2)}", 'bc'],
  ["2 * {fn dayofweek({d '2024-02-29'})}", '10'],
  ['{fn curdate()} = current_date', 'true'],
  ['{fn abs((array[-1, -2])[2])}', '2'],
  [`{fn timestampadd(SQL_TSI_QUARTER, ?, ${EARLY})}`, '2023-04-30 08:00:00', 1],
  [`{fn timestampdiff(SQL_TSI_HOUR, ${EARLY}, ${LATE})}`, String(395 * 24 + 2)],
  [`{fn timestampdiff(SQL_TSI_MONTH, ${LATE}, ${EARLY})}`, '-13'],
  ["'{fn ucase(a)}'", '{fn ucase(a)}'],
];

describeOn(['postgresql'], "JDBC's escapes", (database) => {
  const { connect } = useSources();

  test.each(ESCAPES.map(([sql, expected, ...values]) => ({ sql, expected, values })))(
    '$sql',
    async ({ sql, expected, values }) => {
      expect(await cellOf(await connect(database.url), `select (${sql})::text`, ...values)).toBe(expected);
    },
  );

  test.each(['{fn ucase(1, 2)}', '{fn ucase(1', '{fn ucase({fn lcase(1)}', '{fn timestampadd(SQL_TSI_EON, 1, now())}'])(
    '%s is refused',
    async (sql) => {
      expect((await failureOf(cellOf(await connect(database.url), `select ${sql}`))).code).toBe('BATIS_BINDING');
    },
  );

  test('?? is the operator in a plain statement too', async () => {
    const plain = query(`select '{"a":1}'::jsonb ?? 'a', '{"a":1}'::jsonb ? 'b'`, [], { type: 'STATEMENT' });
    expect((await (await connect(database.url)).execute(plain)).resultSets[0]!.rows).toEqual([[true, false]]);
  });
});
