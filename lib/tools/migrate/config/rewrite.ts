import { stringify as stringifyProperties } from 'dot-properties';
import iconv from 'iconv-lite';
import { stringify as stringifyYaml } from 'yaml';
import { readBytes } from '../../../base/xml';
import { evidentEncoding } from '../../../base/xml/encoding';
import { readPropertiesDocuments, type Property } from '../../../runtime/config/sources/properties-file';
import { isDataLayerKey } from '../../../runtime/config/sources/spring/keys';
import { readYamlDocuments } from '../../../runtime/config/sources/spring/yaml-file';
import { plain, type Secrets } from './secrets';

type Entry = [name: string, value: string];
type Tree = Map<string, Tree | string | string[]>;

export const BOOT_FILE = /^application(-.+)?\.(ya?ml|properties)$/;

const DATA_SOURCE_KEY = /^spring\.datasource\./;
/** It decides which documents apply. */
const SWITCH_KEY = /^spring\.main\.cloudplatform$/;
const DRUID_MONITOR_KEY = /\.(stat-?view-?servlet|web-?stat-?filter|filter)\./i;
const DATA_SOURCE_XML = [
  /<environments[\s>][^]*<\/environments>/g,
  /(?<=SqlSessionFactoryBean["'](?:(?!<\/bean>)[^])*)<property\s[^>]*name=["']dataSource["'](?:[^>]*\/>|[^]*?<\/property>)/g,
  /(?<=SqlSessionFactoryBean["'][^>]*)\sp:dataSource-ref=["'][^"']*["']/g,
];

export function readDocuments(path: string): Property[][] {
  return path.endsWith('.properties') ? readPropertiesDocuments(path) : readYamlDocuments(path);
}

export interface Rewriting {
  readonly secrets: Secrets;
  /** False for one that batisjs can't use, and that would fail the load. */
  readonly keepsDataSource: boolean;
  readonly isWanted: (key: string) => boolean;
  /** Fills in what the build would. */
  readonly filter: (text: string) => string;
}

/** A configuration file without its passwords. Of Spring Boot's, only what concerns the data layer is kept. */
export function rewrite(path: string, { secrets, keepsDataSource, isWanted, filter }: Rewriting): Buffer {
  if (path.endsWith('.xml')) {
    const bytes = readBytes(path);
    // Latin-1 gives back every byte, whatever the real encoding is.
    const encoding = evidentEncoding(bytes) ?? 'latin1';
    let text = iconv.decode(bytes, encoding, { stripBOM: false });
    for (const pattern of keepsDataSource ? [] : DATA_SOURCE_XML) {
      text = text.replace(pattern, (found) => found.replace(/[^\r\n]/g, ''));
    }
    return iconv.encode(secrets.xml(filter(text)), encoding, { addBOM: false });
  }
  const documents = readDocuments(path)
    .map((document) =>
      document
        .filter(({ name }) => isWanted(name) && (keepsDataSource || !DATA_SOURCE_KEY.test(name)))
        .map(({ name, value }): Entry => [name, secrets.value(name, filter(value))]),
    )
    .filter((entries) => entries.length > 0);
  return Buffer.from(
    path.endsWith('.properties')
      ? documents.map((entries) => `${stringifyProperties(entries, { keySep: '=', lineWidth: null })}\n`).join('#---\n')
      : documents.map((entries) => stringifyYaml(nest(entries), { schema: 'failsafe', lineWidth: 0 })).join('---\n'),
  );
}

export const isCopiedKey = (name: string): boolean => isDataLayerKey(name) && !DRUID_MONITOR_KEY.test(name);

/** The data layer's keys and `more`, and those that their placeholders lead to. */
export function dataLayerKeys(properties: readonly Property[], more: readonly string[]): (name: string) => boolean {
  const switchesOff = properties.some(({ value }) => value.includes('.DynamicDataSourceAutoConfiguration'));
  const isKept = (name: string): boolean =>
    isCopiedKey(name) || SWITCH_KEY.test(plain(name)) || (switchesOff && name.startsWith('spring.autoconfigure.'));
  const wanted = new Set([...properties.map(({ name }) => name).filter(isKept), ...more].map(plain));
  for (const key of wanted) {
    for (const { value } of properties.filter(({ name }) => plain(name) === key)) {
      for (const [, name] of value.matchAll(/\$\{([^:${}]+)/g)) wanted.add(plain(name!));
    }
  }
  return (name) => wanted.has(plain(name));
}

/** Dotted keys as YAML nests them. A key that is a value and a prefix at once stays dotted. */
function nest(entries: readonly Entry[]): Tree {
  const names = new Set(entries.map(([name]) => name.replace(/\[\d+\]$/, '')));
  const root: Tree = new Map();
  for (const [name, value] of entries) {
    const [, key = name, index] = /^(.*)\[(\d+)\]$/.exec(name) ?? [];
    const steps = key.split(/\.(?![^[]*\])/);
    let level = root;
    for (let prefix = steps[0]!; steps.length > 1 && !names.has(prefix); prefix += `.${steps[0]}`) {
      const step = steps.shift()!;
      if (!level.has(step)) level.set(step, new Map());
      level = level.get(step) as Tree;
    }
    const earlier = level.get(steps.join('.'));
    level.set(steps.join('.'), index === undefined ? value : [...(Array.isArray(earlier) ? earlier : []), value]);
  }
  return root;
}
