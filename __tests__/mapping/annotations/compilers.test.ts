import { execFileSync } from 'node:child_process';
import { mkdirSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { compile, refusedLines } from '../../support/compiler';
import { folderWith } from '../../support/factories';

const ROOT = join(__dirname, '../../..');

const PROGRAM = `
import { createSqlSessionFactory, Insert, Mapper, MapKey, Params, ResultType, Returns, Select, SelectOne, Transactional } from 'batisjs';
interface Row { n: number }

class Base<T> {
  @SelectOne('select #{a} + #{b} as n') @Params('a', 'b') sum!: (a: number, b: number) => Promise<Row | null>;
  @Returns('many') generic!: () => Promise<T[]>;
}
@Mapper('t')
class Numbers extends Base<Row> {
  @Select('select 1 union select 2') @ResultType('int') all!: () => Promise<number[]>;
}
class Service {
  constructor(private readonly numbers: Numbers) {}
  @Transactional({ readOnly: true })
  async run() { return [await this.numbers.sum(1, 2), await this.numbers.all()]; }
}
export class Misfits {
  // refused
  @SelectOne('') a!: () => Promise<Row[]>;
  // refused
  @Select('') b!: () => Promise<Row | null>;
  // refused
  @Insert('') c!: () => Promise<Row>;
  // refused
  @Select('') d!: () => Row[];
  // refused
  @MapKey('n') e!: () => Promise<Row[]>;
  // refused
  @Returns('cursor') f!: () => Promise<Row[]>;
  // refused
  @Params('a') g!: string;
}
void createSqlSessionFactory({ dataSource: 'sqlite::memory:', mappers: [Numbers] })
  .then(async (factory) => console.log(JSON.stringify(await new Service(factory.getMapper(Numbers)).run())));
`;
const REFUSED_LINES = PROGRAM.split('\n').filter((_, i, lines) => lines[i - 1]?.includes('// refused'));

test.each([
  [false, true],
  [false, false],
  [true, true],
  [true, false],
])(
  'experimentalDecorators %s, useDefineForClassFields %s: misfits do not compile, and the rest runs',
  (experimentalDecorators, useDefineForClassFields) => {
    const folder = folderWith({ 'main.ts': PROGRAM });
    mkdirSync(join(folder, 'node_modules'));
    symlinkSync(ROOT, join(folder, 'node_modules/batisjs'), 'junction');
    const errors = compile(folder, ['main.ts'], { experimentalDecorators, useDefineForClassFields, types: [] });
    expect(refusedLines(errors, 'main.ts', PROGRAM)).toEqual(REFUSED_LINES);
    expect(execFileSync(process.execPath, [join(folder, 'main.js')]).toString()).toBe('[{"n":3},[1,2]]\n');
  },
);
