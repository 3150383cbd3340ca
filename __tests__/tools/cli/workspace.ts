import { spawnSync } from 'node:child_process';
import {
  cpSync,
  mkdirSync,
  mkdtempSync,
  readFileSync,
  realpathSync,
  rmSync,
  symlinkSync,
  writeFileSync,
} from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { COMMAND } from '../../support/command';
import type { TestDatabase } from '../../support/databases';

export const ROOT = join(__dirname, '../../..');

const folders: string[] = [];
afterAll(() => folders.forEach((folder) => rmSync(folder, { recursive: true, force: true })));

/** A user's folder, in which the built command is run. */
export class Workspace {
  readonly folder = realpathSync(mkdtempSync(join(tmpdir(), 'batisjs-cli-')));

  constructor(files: Record<string, string | Buffer> = {}) {
    folders.push(this.folder);
    for (const [path, content] of Object.entries(files)) this.write(path, content);
  }

  write(path: string, content: string | Buffer) {
    mkdirSync(dirname(join(this.folder, path)), { recursive: true });
    writeFileSync(join(this.folder, path), content);
  }

  read(path: string) {
    return readFileSync(join(this.folder, path), 'utf8');
  }

  /** Adds `shop`, a folder such as `migrate` writes. */
  withShop() {
    cpSync(join(ROOT, 'fixtures/cli/shop'), join(this.folder, 'shop'), { recursive: true });
    return this;
  }

  withPackages() {
    mkdirSync(join(this.folder, 'node_modules'));
    symlinkSync(ROOT, join(this.folder, 'node_modules/batisjs'), 'junction');
    symlinkSync(join(ROOT, 'node_modules/@types'), join(this.folder, 'node_modules/@types'), 'junction');
    return this;
  }

  node(args: string[], env: Record<string, string> = {}) {
    const options = { cwd: this.folder, env: { ...process.env, ...env }, encoding: 'utf8', timeout: 50_000 } as const;
    const { status, stdout, stderr } = spawnSync(process.execPath, args, options);
    return { status, stdout, stderr };
  }

  batisjs(...args: string[]) {
    return this.node([...COMMAND, ...args]);
  }

  /** Each finding as `line rule`. */
  findings(...args: string[]): string[] {
    const { stdout, stderr } = this.batisjs('check', '--json', ...args);
    expect(stderr).not.toContain('error');
    return JSON.parse(stdout).map(({ line, rule }: any) => `${line} ${rule}`);
  }
}

/** Its body starts on line 1. */
export const mapper = (body: string, namespace = 'app.M') => `<mapper namespace="${namespace}">${body}</mapper>`;

/** What the text's `<!--! rule -->` marks say that `findings` gives. */
export function marked(text: string): string[] {
  return text
    .split('\n')
    .flatMap((line, i) => [...line.matchAll(/<!--! (\S+) -->/g)].map(([, rule]) => `${i + 1} ${rule}`));
}

export function createShopTables(database: TestDatabase) {
  return database.run(
    `create table users (id ${database.serial}, user_name varchar(50), age int, status varchar(10))`,
    'create table pages (id int primary key, user_id int, title varchar(50))',
    "insert into users (user_name, age) values ('Ann', 30), ('李雷', null)",
    "insert into pages values (7, 1, 'Home')",
  );
}
