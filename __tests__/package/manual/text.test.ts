import { existsSync, readdirSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { SETTING_NAMES } from '../../../lib/base/settings/read-settings';
import { MAPPER_GRAMMAR } from '../../../lib/mapping/mapper/xml/grammar';
import { CONFIG_GRAMMAR } from '../../../lib/runtime/config/sources/config-grammar';
import { PAGES, proseOf, read, ROOT } from './pages';

const anchorsOf = (page: string) =>
  [...proseOf(page).matchAll(/^#+ (.*)/gm)].map(([, title]) =>
    title!
      .toLowerCase()
      .replace(/[^\w -]/g, '')
      .replaceAll(' ', '-'),
  );

const linksOf = (page: string) =>
  [...proseOf(page).matchAll(/\]\((?!https?:)([^)#]*)(?:#([^)]+))?\)/g)].map(([link, path, anchor]) => ({
    link: `${page} ${link}`,
    target: path ? join(dirname(page), path) : page,
    anchor,
  }));

test('every link leads to a page and a heading', () => {
  const broken = PAGES.flatMap(linksOf).filter(
    ({ target, anchor }) => !existsSync(join(ROOT, target)) || (anchor && !anchorsOf(target).includes(anchor)),
  );
  expect(broken.map(({ link }) => link)).toEqual([]);
});

test('the README leads to every page', () => {
  const linked = ['README.md', ...linksOf('README.md').map(({ target }) => target)];
  expect(PAGES.filter((page) => !linked.includes(page))).toEqual([]);
});

test('the architecture page has each layer, and names only files that exist', () => {
  const text = proseOf('docs/architecture.md');
  const layers = readdirSync(join(ROOT, 'lib')).filter((name) => !name.endsWith('.ts'));
  expect(layers.filter((layer) => !text.includes(`\`${layer}\``))).toEqual([]);

  const paths = [...text.matchAll(/`(([\w-]+)\/[\w/-]+\.ts)`/g)].filter(([, , top]) => layers.includes(top!));
  expect(paths.length).toBeGreaterThan(10);
  expect(paths.map(([, path]) => path!).filter((path) => !existsSync(join(ROOT, 'lib', path)))).toEqual([]);
});

test('the compatibility page has each element, attribute and setting', () => {
  const rows = read('docs/compatibility.md').split('\n');
  const elements = [...Object.entries(CONFIG_GRAMMAR), ...Object.entries(MAPPER_GRAMMAR)];
  const wanted = elements.map(([name, { required = [], optional = [], values = {} }]) => [
    name,
    ...required,
    ...optional,
    ...Object.keys(values),
  ]);
  const isListed = (names: string[]) =>
    rows.some((row) => row.startsWith(`| \`${names[0]}\``) && names.every((name) => row.includes(`\`${name}\``)));
  expect([...wanted, ...SETTING_NAMES.map((name) => [name])].filter((names) => !isListed(names))).toEqual([]);
});
