import { join } from 'node:path';
import { createSqlSessionFactory } from '../../../lib';
import { address, readSpring, url, type Files, type Setting } from './spring-harness';

const [WRONG, RIGHT] = [url('wrong'), url('right')];
const active = (names: string) => `spring.profiles.active: ${names}\n`;
const imports = (locations: string) => `spring.config.import: ${locations}\n`;
const on = (profile: string) => `spring.config.activate.on-profile: ${profile}\n`;
const APP = 'application.yml';
const JAR = 'src/main/resources/';

type Case = [name: string, files: Files, setting?: Setting];
const reachesRight = (_: string, files: Files, setting: Setting = {}) =>
  expect(readSpring(files, setting)).toMatchObject({ database: 'right', errors: [], warnings: [] });
const eachReachesRight = (cases: Case[]) => {
  for (const [name, files, setting] of cases) test(name, () => reachesRight(name, files, setting));
};

describe('locations', () => {
  eachReachesRight([
    ['config/ wins over the root', { [APP]: WRONG, [`config/${APP}`]: RIGHT }],
    [
      "a profile's file in the root wins over the plain one in config/",
      { [APP]: active('eu'), [`config/${APP}`]: WRONG, 'application-eu.yml': RIGHT },
    ],
    [
      'the later profile wins, in whichever folder',
      { [APP]: active('a,b'), 'config/application-a.yml': WRONG, 'application-b.yml': RIGHT },
    ],
    ['.properties wins over .yml', { [APP]: WRONG, 'application.properties': RIGHT }],
    [
      'application.xml holds properties',
      {
        [APP]: WRONG,
        'application.xml': `<properties><entry key="spring.datasource.url">${address('right')}</entry></properties>`,
      },
    ],
    ['or beans, which are passed over', { [APP]: RIGHT, 'application.xml': '<beans/>' }],
    [
      'a config in config/ has the root beneath it',
      { [`${JAR}config/${APP}`]: active('eu'), [`${JAR}application-eu.yml`]: RIGHT },
    ],
    [
      "the working folder wins over the jar's profile",
      { [JAR + APP]: active('eu'), [`${JAR}application-eu.yml`]: WRONG, [APP]: RIGHT },
      { cwd: '.' },
    ],
    [
      'the last folder in config/ wins',
      { [APP]: WRONG, [`config/${APP}`]: WRONG, [`config/a/${APP}`]: WRONG, [`config/b/${APP}`]: RIGHT },
      { cwd: '.' },
    ],
    ['bootstrap.yml names the profile', { [APP]: WRONG, 'bootstrap.yml': active('eu'), 'application-eu.yml': RIGHT }],
    [
      'application.yml wins over bootstrap-eu.yml',
      { 'bootstrap.yml': active('eu'), [APP]: RIGHT, 'bootstrap-eu.yml': WRONG },
    ],
    ['spring.config.name', { [APP]: WRONG, 'shop.yml': RIGHT }, { env: { SPRING_CONFIG_NAME: 'shop' } }],
    [
      'spring.config.location replaces the usual places',
      { [APP]: WRONG + active('eu'), 'etc/db.yml': RIGHT, 'etc/db-eu.yml': WRONG },
      { env: { SPRING_CONFIG_LOCATION: '{root}/etc/db.yml' } },
    ],
    [
      'additional-location adds to them',
      { [APP]: WRONG + active('eu'), 'etc/application-eu.yml': RIGHT },
      { env: { SPRING_CONFIG_ADDITIONALLOCATION: 'file:{root}/etc/' } },
    ],
    [
      'a comma parts two levels',
      { [APP]: active('a,b'), 'x/application-b.yml': WRONG, 'y/application-a.yml': RIGHT },
      { cwd: '.', env: { SPRING_CONFIG_ADDITIONAL_LOCATION: 'x/,y/' } },
    ],
    [
      'a semicolon joins them',
      { [APP]: active('a,b'), 'x/application-b.yml': RIGHT, 'y/application-a.yml': WRONG },
      { cwd: '.', env: { SPRING_CONFIG_ADDITIONAL_LOCATION: 'x/;y/' } },
    ],
    [
      'within a file, spring.config.location does nothing',
      { [APP]: `${RIGHT}spring.config.location: b.yml`, 'b.yml': WRONG },
    ],
  ]);

  test("a test's config is not overridden by the working folder's, which gets a warning", () => {
    const files = { [`test/${APP}`]: RIGHT, [`config/${APP}`]: `server.port: 1\n${WRONG}`, [APP]: 'server.port: 2' };
    expect(readSpring(files, { cwd: '.' })).toMatchObject({
      database: 'right',
      warnings: [expect.stringMatching(/^config.application\.yml:2:.*spring\.datasource\.url.*additional-location/)],
    });
    reachesRight('', files, { cwd: '.', options: { properties: { 'spring.config.location': 'test/' } } });
  });

  test("the jar's file beneath a config in the working folder gets a warning for what only it sets", () => {
    const files = { [APP]: RIGHT, [JAR + APP]: `${WRONG}mybatis.executor-type: batch` };
    expect(readSpring(files, { cwd: '.' })).toMatchObject({
      database: 'right',
      warnings: [expect.stringMatching(/application\.yml:2:.*mybatis\.executor-type.*make it the config/)],
    });
  });

  test("a profile's file may be in config/ of another folder of the classpath", () => {
    const files = { [`a/${APP}`]: WRONG + active('eu'), 'b/config/application-eu.yml': RIGHT };
    reachesRight('', files, { cwd: '.', options: { classpath: ['a', 'b'] } });
  });

  test('a location that is missing fails the load, unless an option gives the data source', () => {
    const files = { [APP]: 'mybatis.configuration.database-id: kept' };
    const env = { SPRING_CONFIG_LOCATION: '{root}/gone.yml' };
    const said = [expect.stringContaining('which SPRING_CONFIG_LOCATION names')];
    expect(readSpring(files, { env }).errors).toEqual(said);
    expect(readSpring(files, { env, options: { hasDataSource: true } })).toMatchObject({
      sources: { databaseId: 'kept' },
      errors: [],
      warnings: said,
    });
  });

  test('embedded files are found in the same places', async () => {
    const files = {
      'carried/application.yml': `${WRONG + active('eu')}${imports('more/*/')}`,
      'carried/config/application-eu.yml': 'spring.datasource.url: "jdbc:sqlite::memory:"',
      'carried/more/a/application.yml': 'mybatis.configuration.database-id: found',
    };
    const mappers = [
      { xml: '<mapper namespace="m"><select id="s" databaseId="found" resultType="int">select 7</select></mapper>' },
    ];
    await using factory = await createSqlSessionFactory({ config: join('carried', APP), files, mappers });
    expect(await factory.session.selectOne('m.s')).toBe(7);
  });
});

describe('imports', () => {
  eachReachesRight([
    ['the later wins', { [APP]: imports('a.yml,b.yml'), 'a.yml': WRONG, 'b.yml': RIGHT }],
    ['a later document wins over an import', { [APP]: `${imports('a.yml')}---\n${RIGHT}`, 'a.yml': WRONG }],
    [
      "a variant wins over the importer's own variant",
      { [APP]: imports('db.yml') + active('eu'), 'db.yml': WRONG, 'db-eu.yml': RIGHT, 'application-eu.yml': WRONG },
    ],
    [
      'a variant wins over a later plain import',
      { [APP]: imports('a.yml,b.yml') + active('eu'), 'a.yml': '', 'a-eu.yml': RIGHT, 'b.yml': WRONG },
    ],
    [
      'an optional one may have only a variant',
      { [APP]: WRONG + imports('optional:db.yml') + active('eu'), 'db-eu.yml': RIGHT },
    ],
    [
      'one is read once, where it wins most',
      { [APP]: imports('a.yml,b.yml,a.yml'), 'a.yml': RIGHT + imports(APP), 'b.yml': WRONG },
    ],
    [
      'a relative one starts from its importer',
      { [APP]: imports('x/a.yml'), 'x/a.yml': imports('y/b.yml'), 'x/y/b.yml': RIGHT },
    ],
    ['a folder', { [APP]: WRONG + imports('classpath:x/'), [`x/${APP}`]: RIGHT }],
    ['a wildcard', { [APP]: imports('file:./x/*/db.yml'), 'x/a/db.yml': WRONG, 'x/b/db.yml': RIGHT }, { cwd: '.' }],
    [
      'a hint',
      { [APP]: WRONG + imports('optional:db[.yaml]'), db: `spring:\n  datasource:\n    url: ${address('right')}` },
    ],
    ["a hint's variant", { [APP]: active('eu') + imports('db[extension=.yml]'), db: WRONG, 'db-eu': RIGHT }],
    [
      'an encoding',
      { [APP]: imports('db.properties[encoding=utf-16le]'), 'db.properties': Buffer.from(RIGHT, 'utf16le') },
    ],
    ['a variable', { [APP]: WRONG + imports('env:SETTINGS[.yaml]') }, { env: { SETTINGS: RIGHT } }],
    [
      'a tree',
      {
        [APP]: WRONG + imports('optional:configtree:./run/*/'),
        'run/db/spring/datasource.url': `${address('right')}\n`,
        'run/db/big': Buffer.alloc(5e6),
      },
      { cwd: '.' },
    ],
    [
      'one from the environment wins over the files',
      { [APP]: active('eu'), 'application-eu.yml': WRONG, 'db.yml': RIGHT },
      { env: { SPRING_CONFIG_IMPORT: 'file:{root}/db.yml' } },
    ],
    ['one names the profile', { [APP]: WRONG + imports('a.yml'), 'a.yml': active('eu'), 'application-eu.yml': RIGHT }],
    [
      'one in a document that does not apply is not looked for',
      { [APP]: `${RIGHT}---\n${on('eu') + imports('gone.yml')}` },
    ],
    [
      'one has a placeholder from a later document',
      { [APP]: `${imports('${name}.yml')}---\nname: db`, 'db.yml': RIGHT },
    ],
    ['on-not-found', { [APP]: RIGHT + imports('gone.yml') }, { env: { SPRING_CONFIG_ONNOTFOUND: 'ignore' } }],
    [
      'a server that is switched off',
      { [APP]: `${RIGHT + imports('optional:nacos:a.yml')}spring.cloud.nacos.config.enabled: false` },
    ],
  ]);

  test.each([
    ['gone.yml', 'errors', /Can't find the import gone\.yml/],
    ['x', 'errors', /must end in a slash/],
    ['gone/', 'errors', /Can't find the import gone\//],
    ['env:GONE', 'warnings', /variable is not set/],
    ['configtree:gone/', 'warnings', /Looked for the folder/],
    ['optional:vault://secret/shop', 'warnings', /The vault: import is not read/],
    ['optional:${STAGE}.yml', 'warnings', /placeholder has no value/],
  ] as const)('%s is reported at its line', (location, list, message) => {
    const said = readSpring({ [APP]: RIGHT + imports(location), 'x/a': '' })[list];
    expect(said).toEqual([expect.stringMatching(message)]);
    expect(said[0]).toMatch(/^application\.yml:2:/);
  });
});

describe('profiles', () => {
  const platform = (name: string) => ({
    [APP]: `${WRONG}---\n${RIGHT}spring.config.activate.on-cloud-platform: ${name}`,
  });
  eachReachesRight([
    [
      'every file adds to the includes',
      {
        [APP]: 'spring.profiles.include: a',
        [`config/${APP}`]: 'spring.profiles.include: b',
        'application-a.yml': RIGHT,
      },
      { env: { SPRING_PROFILES_INCLUDE: 'c' } },
    ],
    [
      'the active one wins over an included one',
      { [APP]: `${active('a')}spring.profiles.include: b`, 'application-a.yml': RIGHT, 'application-b.yml': WRONG },
    ],
    [
      "a profile's own include wins over it",
      {
        [APP]: active('a'),
        'application-a.yml': `${WRONG}spring.profiles.include: b`,
        'application-b.yml': 'spring.profiles.include: [a, c]',
        'application-c.yml': RIGHT,
      },
    ],
    [
      'and so does that of its document',
      {
        [APP]: `${active('a')}---\nspring.profiles: a\nspring.profiles.include: b\n${WRONG}`,
        'application-b.yml': RIGHT,
      },
    ],
    [
      'a group',
      { [APP]: `${active('a')}spring.profiles.group.a: [b]`, 'application-a.yml': WRONG, 'application-b.yml': RIGHT },
    ],
    ['the default one', { [APP]: `${WRONG}spring.profiles.default: a`, 'application-a.yml': RIGHT }],
    ['a file may name its own profile', { [APP]: active('a'), 'application-a.yml': RIGHT + active('a') }],
    ['a condition with a placeholder', { [APP]: `${WRONG + active('a')}---\n${on('${STAGE:a}') + RIGHT}` }],
    ['Heroku', platform('heroku'), { env: { DYNO: 'web.1' } }],
    ['Cloud Foundry', platform('CLOUD_FOUNDRY'), { env: { VCAP_SERVICES: '{}' } }],
    ['a platform that is enforced', platform('kubernetes'), { env: { SPRING_MAIN_CLOUDPLATFORM: 'kubernetes' } }],
    ['no platform', platform('none')],
    ['#--- starts a document', { 'application.properties': `${RIGHT}#---\n# Europe\n${on('eu') + WRONG}` }],
    ['but not among comments', { 'application.properties': `${RIGHT}#---\n${on('eu')}# Its database\n#---\n${WRONG}` }],
    ['key[] is a list', { 'application.properties': 'spring.profiles.active[]=a,b', 'application-b.yml': RIGHT }],
  ]);

  test.each(['EU', '"eu"', 'eu # Europe'])('%s beside the file of eu gets a warning', (name) => {
    const read = (file: string) =>
      readSpring({ [APP]: RIGHT, [file]: WRONG }, { env: { SPRING_PROFILES_ACTIVE: name } });
    // A file system that ignores case finds the file, as it does for Java.
    for (const { database, warnings } of [read('application-eu.yml'), read('config/application-eu.yml')]) {
      expect(warnings).toEqual(database === 'right' ? [expect.stringContaining('Did you mean "eu"?')] : []);
    }
    expect(read('application-us.yml').warnings).toEqual([]);
  });

  test('one that a profile activates is not active, with a warning', () => {
    const files = { [APP]: RIGHT + active('a'), 'application-a.yml': active('b'), 'application-b.yml': WRONG };
    expect(readSpring(files)).toMatchObject({
      database: 'right',
      warnings: [expect.stringMatching(/^application-a\.yml:1.*"b" is not active/)],
    });
  });
});

describe('the environment', () => {
  const json = (database: string) =>
    JSON.stringify({ spring: { datasource: { url: address(database), username: null } } });
  const option = (database: string) => `-Xmx1g -Dspring.datasource.url="${address(database)}" -Dother='a b'`;
  eachReachesRight([
    [
      "the JVM's options win over variables",
      { [APP]: WRONG },
      {
        env: {
          SPRING_DATASOURCE_URL: address('wrong'),
          JAVA_TOOL_OPTIONS: option('wrong'),
          JAVA_OPTS: option('right'),
        },
      },
    ],
    [
      'the JSON wins over those',
      { [APP]: WRONG },
      { env: { JAVA_OPTS: option('wrong'), SPRING_APPLICATION_JSON: json('right') } },
    ],
    [
      'the properties option wins over all',
      { [APP]: WRONG },
      {
        env: { SPRING_APPLICATION_JSON: json('wrong') },
        options: { properties: { 'spring.datasource.url': address('right') } },
      },
    ],
    [
      'the JSON names profiles',
      { [APP]: WRONG, 'application-b.yml': RIGHT },
      { env: { SPRING_APPLICATION_JSON: '{"spring.profiles.active":["a","b"]}' } },
    ],
    ['a variable may be called by its key', { [APP]: WRONG }, { env: { 'spring.datasource.url': address('right') } }],
  ]);

  test('a number in the JSON keeps its digits, and a fault in it shows no password', () => {
    const read = (text: string) => readSpring({ [APP]: RIGHT }, { env: { SPRING_APPLICATION_JSON: text } });
    expect(read('{"spring.datasource.password":90071992547409930}').properties.password).toBe('90071992547409930');
    expect(read('{"password":hunter2}').errors).toEqual(['SPRING_APPLICATION_JSON is not valid JSON.']);
  });
});

describe('placeholders', () => {
  const valueOf = (text: string, setting: Setting = {}, more = '') =>
    readSpring({ [APP]: `mybatis.configuration-properties.v: '${text}'\n${more}` }, setting).sources.variables.get('v');

  test.each([
    ['${shop.db-name:none}', { SHOP_DBNAME: 'a' }, '', 'a'],
    ['${shop.db-name:none}', { SHOP_DB_NAME: 'a' }, '', 'a'],
    ['${shop.db-name:none}', {}, 'shop.dbName: a', 'a'],
    ['${shop.dbName:none}', {}, 'shop.db-name: a', 'none'],
    ['${dbname:none}', { DB_NAME: 'a' }, '', 'none'],
    ['${DB_NAME:none}', { DBNAME: 'a' }, 'db-name: b', 'none'],
    ['${DB_NAME}', {}, 'DB_NAME: a\ndb-name: b', 'a'],
    ['${db-name}', {}, 'db-name: ${DB_NAME}', '${DB_NAME}'],
    // Spring would not start.
    ['${shop.dbName}', {}, 'shop.db-name: a', 'a'],
    ['${user.dir:none}', {}, '', process.cwd()],
    ['${A:${B:x:y}}', {}, '', 'x:y'],
    ['p\\${A}', { A: 'a' }, '', 'p${A}'],
    ['C:\\data\\${A}', { A: 'a' }, '', 'C:\\data\\a'],
    ['${random.int(4,5)} ${random.long[-3,-2]} ${random.int(1)}', {}, '', '4 -3 0'],
  ])('%s under %j and %j', (text, env, more, expected) => expect(valueOf(text, { env }, more)).toBe(expected));

  test('random values have their forms', () => {
    expect(valueOf('${random.value} ${random.uuid} ${random.int}')).toMatch(/^[0-9a-f]{32} [0-9a-f-]{36} -?\d+$/);
  });

  test("Maven's are filled within a text from the properties option alone", () => {
    expect(valueOf('x@stage@y@HOME@', { env: { HOME: '/' }, options: { properties: { stage: 'eu' } } })).toBe(
      'xeuy@HOME@',
    );
  });

  test('a circle fails the load', () => {
    expect(readSpring({ [APP]: 'a: ${b}\nb: ${a}\nspring.datasource.url: ${a}' }).errors).toEqual([
      expect.stringContaining('a -> b -> a'),
    ]);
  });
});
