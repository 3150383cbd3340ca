/**
 * @jest-environment ./__tests__/support/time-zone.js
 * @time-zone Asia/Shanghai
 */
import { join } from 'node:path';
import { types } from 'node:util';
import { compileErrors, folderOf, importWritten, migrate } from '../tools/migrate/harness';
import { isObject, scriptsOf, valueOf } from './cases';
import { show } from './differences';

const methods = scriptsOf('translated').flatMap((topic) =>
  topic.methods.map((method: any) => ({
    ...method,
    topic,
    mapper: `${method.name.replace(/^./, (first: string) => first.toUpperCase())}Mapper`,
  })),
);

function sourcesOf({ topic, mapper, java, imports = [], uses = [] }: any): [string, string][] {
  const file = (name: string, more: string[], lines: string[]): [string, string] => [
    `src/main/java/cases/${name}.java`,
    ['package cases;', ...[...topic.imports, ...more].map((each) => `import ${each};`), ...lines].join('\n'),
  ];
  return [
    ...uses.map((name: string) => file(name, [], topic.classes[name])),
    file(
      mapper,
      [...imports, 'org.apache.ibatis.annotations.Mapper'],
      [`@Mapper public interface ${mapper} { ${java} }`],
    ),
  ];
}

const migrated = migrate(folderOf(Object.fromEntries(methods.flatMap(sourcesOf))));
const [report, written] = [migrated.read('MIGRATION.md'), importWritten(migrated.out)];

/** One text for what a translation may spell in several ways: a long, a zero, a collection, a map and a null. */
function spelt(value: any): string {
  if (!isObject(value)) return typeof value === 'string' ? JSON.stringify(value) : String(value ?? null);
  if (types.isDate(value)) return value.toISOString();
  if (Symbol.iterator in value && !types.isMap(value)) return `[${Array.from(value as any, spelt).join()}]`;
  const entries = (types.isMap(value) ? [...value] : Object.entries(value)).filter(([, item]) => item != null);
  return `{${entries
    .map(([key, item]) => `${key}: ${spelt(item)}`)
    .sort()
    .join()}}`;
}

const REFUSED = 'refused';

function judgeCall(translated: any, call: any): string | undefined {
  const args = valueOf(call.args);
  let ours: string;
  try {
    ours = `${spelt(translated(...args))}, leaving ${spelt(args)}`;
  } catch (error: any) {
    if (/not ported/.test(error.message)) return REFUSED;
    ours = 'an exception';
  }
  const java = call.throws
    ? 'an exception'
    : `${spelt(valueOf(call.result))}, leaving ${spelt(valueOf(call.argsAfter ?? call.args))}`;
  return ours === java ? undefined : `with ${show(call.args)}, Java gives ${java}, and we give ${ours}`;
}

/** How the method's calls differ from Java's. A method may also be left out, if the report says so. */
function judge({ mapper, name, calls }: any): string[] {
  const helper = written[`${mapper}Helper`];
  if (!helper?.[name])
    return [report.includes(`${mapper}.${name} `) ? REFUSED : 'it is neither translated nor reported'];
  return calls.flatMap((call: any) => judgeCall(helper[name], call) ?? []);
}

test('the output compiles', () => {
  expect(compileErrors(join(migrated.out, 'index.ts'))).toEqual([]);
});

test.each(methods)("$name gives Java's answers, or is refused", (method) => {
  expect(judge(method).filter((verdict) => verdict !== REFUSED)).toEqual([]);
});

test('at most a tenth of the everyday methods are refused', () => {
  const ordinary = methods.filter(({ set }) => set === 'ordinary');
  expect(ordinary.filter((method) => judge(method).includes(REFUSED)).length).toBeLessThanOrEqual(ordinary.length / 10);
});
