import { execFileSync } from 'node:child_process';
import { cpSync, readFileSync, symlinkSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { folderWith } from '../../support/factories';

const APP = `
require('reflect-metadata');
const { Module } = require('@nestjs/common');
const { NestFactory } = require('@nestjs/core');
const { BatisModule, getFactoryToken, getSessionToken } = require('batisjs/nestjs');

const xml = '<mapper namespace="m"><select id="echo" resultType="string">select #{word}</select></mapper>';
const say = (session, word) => session.selectOne('m.echo', word).then(console.log, (error) => console.log(error.name));
const speaker = (word) => ({
  provide: word,
  inject: [getSessionToken()],
  useFactory: (session) => ({ onApplicationShutdown: () => say(session, word) }),
});
class Feature {}
Module({ providers: [speaker('feature')] })(Feature);
class App {}
Module({
  imports: [BatisModule.forRoot({ dataSource: 'sqlite::memory:', mappers: [{ xml }] }), Feature],
  providers: [speaker('root')],
})(App);

NestFactory.createApplicationContext(App, { logger: false }).then(async (app) => {
  const { session } = app.get(getFactoryToken());
  await app.close();
  await session.selectOne('m.echo', 'late').catch(() => console.log('closed'));
});`;

test.each(['10.0.0', '10.4.22', '11.0.1'])(
  "under NestJS %s the factory closes after the application's shutdown hooks",
  (version) => {
    const cwd = folderWith({ 'package.json': '{}', 'app.js': APP });
    const packages = [`@nestjs/core@${version}`, `@nestjs/common@${version}`, 'reflect-metadata', 'rxjs'];
    const flags = ['--ignore-scripts', '--no-audit', '--no-fund', '--legacy-peer-deps'];
    execFileSync('npm', ['install', ...flags, ...packages], { cwd });
    // A copy, since through a link batisjs would load the NestJS of this repository.
    const copy = join(cwd, 'node_modules/batisjs');
    for (const path of ['package.json', 'dist']) cpSync(path, join(copy, path), { recursive: true });
    const { dependencies } = JSON.parse(readFileSync('package.json', 'utf8'));
    for (const name of [...Object.keys(dependencies), 'better-sqlite3'])
      symlinkSync(resolve('node_modules', name), join(dirname(copy), name));
    const lines = execFileSync(process.execPath, ['app.js'], { cwd, encoding: 'utf8' }).trim().split('\n');
    expect([lines.slice(0, 2).sort(), lines.slice(2)]).toEqual([['feature', 'root'], ['closed']]);
  },
  180_000,
);
