import { join } from 'node:path';
import { ROOT, type Workspace } from './workspace';

/** The lines that end in `// no`, and no others, fail to compile. */
export function expectCompiles(workspace: Workspace, body: string, skipLibCheck = true) {
  const source = `import type { SqlSession, SqlSessionFactory } from 'batisjs';
    declare const session: SqlSession;
    declare const factory: SqlSessionFactory;
    type Same<A, B> = [A, B, 0 extends 1 & A ? 1 : 0] extends [B, A, 0] ? true : false;
    declare function typeOf<A>(value: A): { is<B>(same: Same<A, B>): void };
    ${body}`;
  const compilerOptions = {
    strict: true,
    noEmit: true,
    module: 'node20',
    target: 'es2022',
    types: ['node'],
    skipLibCheck,
  };
  workspace.write('use.mts', source);
  workspace.write('tsconfig.json', JSON.stringify({ compilerOptions, include: ['use.mts', '*.d.ts'] }));
  const { stdout } = workspace.node([join(ROOT, 'node_modules/typescript/bin/tsc')]);
  const lines = source.split('\n');
  const failed = [...stdout.matchAll(/^(\S+)\((\d+),\d+\): error.*/gm)].map(([error, file, line]) =>
    file === 'use.mts' ? lines[Number(line) - 1] : error,
  );
  expect([...new Set(failed)]).toEqual(lines.filter((line) => line.endsWith('// no')));
}
