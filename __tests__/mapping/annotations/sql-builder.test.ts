import { SQL } from '../../../lib';

test('a select has its clauses in order, whatever the order of the calls', () => {
  const sql = new SQL()
    .ORDER_BY('a')
    .SELECT_DISTINCT('a')
    .SELECT('b')
    .FROM('t', 'u')
    .LEFT_OUTER_JOIN('l')
    .INNER_JOIN('i1', 'i2')
    .JOIN('j')
    .RIGHT_OUTER_JOIN('r')
    .OUTER_JOIN('o')
    .WHERE('w1', 'w2')
    .OR()
    .WHERE('w3')
    .GROUP_BY('g')
    .HAVING('h1')
    .AND()
    .HAVING('h2')
    .LIMIT(5)
    .OFFSET('#{n}');
  expect(sql.toString()).toBe(
    'SELECT DISTINCT a, b\nFROM t, u\nJOIN j\nINNER JOIN i1\nINNER JOIN i2\nOUTER JOIN o\nLEFT OUTER JOIN l\nRIGHT OUTER JOIN r\n' +
      'WHERE (w1 AND w2) \nOR (w3)\nGROUP BY g\nHAVING (h1) \nAND (h2)\nORDER BY a LIMIT 5 OFFSET #{n}',
  );
});

test.each([
  [new SQL().INSERT_INTO('t').VALUES('a', '1').VALUES('b', '2'), 'INSERT INTO t\n (a, b)\nVALUES (1, 2)'],
  [
    new SQL().INSERT_INTO('t').INTO_COLUMNS('a').INTO_VALUES('1').ADD_ROW().INTO_VALUES('2').ADD_ROW(),
    'INSERT INTO t\n (a)\nVALUES (1)\n, (2)',
  ],
  [new SQL().UPDATE('t').SET('a = 1', 'b = 2').WHERE('c').LIMIT(1), 'UPDATE t\nSET a = 1, b = 2\nWHERE (c) LIMIT 1'],
  [new SQL().DELETE_FROM('t').OR().WHERE('c').OR(), 'DELETE FROM t\nWHERE (c)'],
  [new SQL().SELECT('a').OFFSET_ROWS(1).FETCH_FIRST_ROWS_ONLY(2), 'SELECT a OFFSET 1 ROWS FETCH FIRST 2 ROWS ONLY'],
])('%#: builds its statement', (sql, text) => {
  expect(String(sql)).toBe(text);
});
