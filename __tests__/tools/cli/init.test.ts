import { describeOnServers } from '../../support/databases';
import { Workspace } from './workspace';

test('writes a starter that runs, and passes check', () => {
  const workspace = new Workspace().withPackages();
  expect(workspace.batisjs('init').stdout).toContain('node notes.mjs');
  expect(workspace.node(['notes.mjs'])).toEqual({
    status: 0,
    stderr: '',
    stdout: "[ { id: 1, noteText: 'Hello from batisjs' } ]\n",
  });
  expect(workspace.batisjs('run', 'search').stdout).toContain('1   Hello from batisjs');
  expect(workspace.findings('--database', 'sqlite:notes.db')).toEqual([]);
});

describeOnServers('the starter', (database) => {
  test('runs', () => {
    const workspace = new Workspace().withPackages();
    workspace.batisjs('init', 'app');
    expect(workspace.node(['app/notes.mjs'], { NOTES_DATABASE_URL: database.url }).stdout).toContain(
      'Hello from batisjs',
    );
  });
});

test('overwrites only under --force', () => {
  const workspace = new Workspace({ 'notes.mjs': 'mine' });
  expect(workspace.batisjs('init').status).toBe(2);
  expect(workspace.read('notes.mjs')).toBe('mine');
  expect(() => workspace.read('mybatis-config.xml')).toThrow('ENOENT');
  expect(workspace.batisjs('init', '--force').status).toBe(0);
  expect(workspace.read('notes.mjs')).toContain('createSqlSessionFactory');
});

test('the command has help, a version, and an exit code for bad usage', () => {
  const workspace = new Workspace();
  const commands = workspace.batisjs('--help').stdout.match(/(?<=^ {2})[a-z]+/gm);
  expect(commands).toEqual([
    'init',
    'check',
    'types',
    'render',
    'run',
    'migrate',
    'verify',
    'generate',
    'embed',
    'help',
  ]);
  expect(workspace.batisjs('--version').stdout).toMatch(/^\d+\.\d+\.\d+\n$/);
  expect(workspace.batisjs('check', '--nope').status).toBe(2);
});
