import { readdirSync } from 'node:fs';
import { compile, refusedLines } from '../../support/compiler';
import type { Workspace } from './workspace';

/** The lines that end in `// no`, and no others, fail to compile. */
export function expectCompiles(workspace: Workspace, body: string, skipLibCheck = true) {
  const source = `import type { SqlSession, SqlSessionFactory } from 'batisjs';
    declare const session: SqlSession;
    declare const factory: SqlSessionFactory;
    type Same<A, B> = [A, B, 0 extends 1 & A ? 1 : 0] extends [B, A, 0] ? true : false;
    declare function typeOf<A>(value: A): { is<B>(same: Same<A, B>): void };
    ${body}`;
  workspace.write('use.mts', source);
  const declarations = readdirSync(workspace.folder).filter((name) => name.endsWith('.d.ts'));
  const errors = compile(workspace.folder, ['use.mts', ...declarations], { noEmit: true, skipLibCheck });
  expect(refusedLines(errors, 'use.mts', source)).toEqual(source.split('\n').filter((line) => line.endsWith('// no')));
}
