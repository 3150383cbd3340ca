import { Mapper, type FactoryOptions, type Shape } from '../../../lib';
import { BaseMapper, optimisticLocker, pagination, Service } from '../../../lib/plus';
import type { TestDatabase } from '../../support/databases';
import { load, mapper } from '../../support/factories';

export interface User {
  id: number;
  userName: string;
  age: number | null;
  state: 'NEW' | 'ACTIVE' | null;
  balance: string | null;
  tags: string[] | null;
  version: number | null;
  gone: number;
  madeBy: string | null;
  changedBy: string | null;
}

export interface Note {
  id: number | bigint | string;
  userId: number;
  body: string;
}

export const types: Record<string, Shape> = {
  'shop.State': { enum: ['NEW', 'ACTIVE'], values: [10, 20] },
  'shop.User': {
    properties: {
      ...{ id: 'Integer', userName: 'String', age: 'Integer', state: 'shop.State', balance: 'BigDecimal' },
      ...{ tags: 'List<String>', version: 'Integer', gone: 'Integer', madeBy: 'String', changedBy: 'String' },
    },
    table: {
      name: 'users',
      autoResultMap: true,
      id: { property: 'id', type: 'AUTO' },
      fields: {
        tags: { typeHandler: 'JacksonTypeHandler' },
        version: { version: true },
        gone: { logic: true },
        madeBy: { fill: 'INSERT' },
        changedBy: { fill: 'UPDATE' },
      },
    },
  },
  'shop.Note': { properties: { id: 'Long', userId: 'Integer', body: 'String' }, table: {} },
};

@Mapper('shop.Users')
export class UserMapper extends BaseMapper<User>('shop.User') {}

@Mapper('shop.Notes')
export class NoteMapper extends BaseMapper<Note>('shop.Note') {}

/** Before each test: Ann (1), Bob (2), Cy (3), and Di (4), who is deleted. Ann has two notes. */
export function withShop(database: TestDatabase) {
  const json = database.pick({ sqlite: 'text', mysql: 'json', postgresql: 'jsonb' });
  beforeEach(() =>
    database.run(
      'drop table if exists users',
      'drop table if exists note',
      `create table users (id ${database.serial}, user_name varchar(20) not null unique, age int, state int, balance decimal(12, 2),
        tags ${json}, version int default 1, gone int default 0, made_by varchar(20), changed_by varchar(20))`,
      'create table note (id bigint primary key, user_id int, body varchar(20))',
      "insert into users (user_name, age, state, gone) values ('Ann', 31, 20, 0), ('Bob', 17, 10, 0), ('Cy', 31, 10, 0), ('Di', 50, 20, 1)",
      "insert into note values (1, 1, 'first'), (2, 1, 'second')",
    ),
  );

  /** `xml` is the inside of the users' own mapper file. */
  return async (options: FactoryOptions = {}, xml = '') => {
    const loaded = await load({
      dataSource: database.url,
      types,
      mappers: [mapper(xml, 'shop.Users'), UserMapper, NoteMapper],
      plus: { fill: { insert: { madeBy: () => 'maker' }, update: { changedBy: () => 'changer' } } },
      plugins: [pagination(), optimisticLocker()],
      ...options,
    });
    const [users, notes] = [loaded.factory.getMapper(UserMapper), loaded.factory.getMapper(NoteMapper)];
    return { ...loaded, users, notes, service: new Service<User>(users) };
  };
}

export const names = (users: readonly { userName: string }[]) => users.map(({ userName }) => userName);

/** One column of every row, deleted or not, read through the plain driver. */
export const column = async (database: TestDatabase, name: string, table = 'users') =>
  (await database.run(`select ${name} as v from ${table} order by id`)).map(({ v }) => v);
