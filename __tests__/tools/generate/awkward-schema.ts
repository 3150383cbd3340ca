import type { TestDatabase } from '../../support/databases';

export const COMMENT = "ends */ here <b> & ]]> --> ${x} #{y} it's\n@ts-nocheck 注释";

/** Every one is a column of the table `it's "odd" <&>`. */
export const ODD_COLUMNS = [
  'first name',
  'CamelCase',
  '名字',
  'a"b',
  'a`b',
  "a'b",
  'a?b',
  'a<&>b',
  'x; -- y',
  'cost ${x}',
  'cost #{y}',
  'slash\\${z}',
  'ends\\',
  'price (€)',
  '1st',
  'in',
  'size',
  'values',
  'constructor',
  'v',
  'v_not',
];

export async function createAwkwardSchema(database: TestDatabase) {
  const mark = database.name === 'mysql' ? '`' : '"';
  const q = (name: string) => mark + name.replaceAll(mark, mark + mark) + mark;
  const comment = `'${COMMENT.replaceAll("'", "''")}'`;
  const blob = database.pick({ sqlite: 'blob', mysql: 'blob', postgresql: 'bytea' });
  const moment = database.pick({ sqlite: 'datetime', mysql: 'datetime(3)', postgresql: 'timestamp(3)' });
  await database.run(
    `create table ${q('order')} (
      id ${database.serial},
      ${q('group')} varchar(20) not null ${database.name === 'mysql' ? `comment ${comment}` : ''},
      state varchar(10) default 'new' not null,
      quantity int,
      total decimal(10, 2),
      paid boolean,
      due date,
      opens time,
      placed_at ${moment},
      big bigint,
      twice int generated always as (quantity * 2) stored,
      scan ${blob}
    )`,
    `create table ${q('Order Line')} (note varchar(20), line_no int, order_id int, primary key (order_id, line_no))`,
    'create table tag_link (a int, b int, primary key (a, b))',
    `create table counter (id ${database.serial})`,
    `create table ${q('日志')} (message varchar(20), level int)`,
    `create table ${q('record')} (code varchar(10) primary key, body ${blob})`,
    `create table ${q(`it's "odd" <&>`)} (id int primary key, ${ODD_COLUMNS.map((name) => `${q(name)} varchar(20)`)})`,
    `create view order_example as select id, ${q('group')} from ${q('order')}`,
    ...(database.name === 'postgresql' ? [`comment on column "order"."group" is ${comment}`] : []),
  );
}
