import { Problems } from '../../base/errors';
import { childElements, peekRootName, readBytes, readXmlFile, type XmlElement } from '../../base/xml';
import { qualify } from '../../mapping/mapper/link/declarations';
import { IBATIS_2 } from '../../runtime/config/sources/mapper-files';
import type { Project, Resource } from './project';
import type { Report } from './report';

export const STATEMENTS = ['select', 'insert', 'update', 'delete'];

/** The element and all those inside it. */
export function elementsIn(element: XmlElement): XmlElement[] {
  return [element, ...childElements(element).flatMap(elementsIn)];
}

/** All of an element's SQL and expressions, with each expression in `${}` as if it were in the SQL. */
export function sqlIn(element: XmlElement): string {
  const { test, collection, value, property, keyProperty } = element.attributes;
  const expressions = [test, collection, value, property, keyProperty].flatMap((text) => (text ? `\${${text}}` : []));
  const inside = element.children.map((child) => (child.type === 'text' ? child.text : sqlIn(child)));
  return [...expressions, ...inside].join(' ');
}

/** A code generator's FreeMarker or Velocity template, which Java never loads. */
function isTemplate({ path }: Resource): boolean {
  const text = new Problems().attempt(() => readBytes(path).toString('latin1')) ?? '';
  return /<#(assign|if|list)\s|#(foreach|if|set)\s*\(/.test(text);
}

/** The project's mapper files. */
export class MapperXml {
  readonly loaded = new Map<Resource, XmlElement>();
  /** Those that would fail the load. */
  readonly setAside: Resource[] = [];
  readonly #namespaces = new Map<string, XmlElement[]>();
  /** The full ids of the statements, fragments and result maps that need Java code which is missing. */
  readonly #failing = new Set<string>();

  /** Of files that define the same id, such as one for each database, those that the configuration `names` win. */
  constructor(
    private readonly project: Project,
    private readonly names: ReadonlySet<string | undefined>,
    private readonly report: Report,
  ) {
    const files = project.resources.filter(({ path }) => path.endsWith('.xml'));
    for (const resource of files.sort((a, b) => Number(names.has(b.path)) - Number(names.has(a.path)))) {
      const problems = new Problems();
      problems.attempt(() => this.#add(resource));
      for (const { message, location = { file: resource.path, line: 1 } } of problems.errors) {
        if (!isTemplate(resource)) this.#setAside(resource, 'unreadable', location.line, message);
      }
    }
  }

  namespaces(): string[] {
    return [...this.#namespaces.keys()];
  }

  statementsOf(namespace: string): XmlElement[] {
    return (this.#namespaces.get(namespace) ?? []).filter(({ name }) => STATEMENTS.includes(name));
  }

  statement(namespace: string, id: string): XmlElement | undefined {
    return this.statementsOf(namespace).find(({ attributes }) => [id, `${namespace}.${id}`].includes(attributes.id!));
  }

  /** A statement's SQL and expressions, with those of the fragments that it may include. */
  sqlOf(statement: XmlElement): string {
    const parts = new Set([statement]);
    const all = [...this.#namespaces].flatMap(([namespace, elements]) =>
      elements.filter(({ name }) => name === 'sql').map((element) => ({ namespace, element })),
    );
    for (const part of parts) {
      for (const { refid } of elementsIn(part).map(({ attributes }) => attributes)) {
        for (const { namespace, element } of refid === undefined ? [] : all) {
          const { id } = element.attributes;
          const isLocal = refid === id && this.#namespaces.get(namespace)!.includes(part);
          if (isLocal || refid === `${namespace}.${id}`) parts.add(element);
        }
      }
    }
    return [...parts].map(sqlIn).join(' ');
  }

  markFailing({ attributes }: XmlElement, namespace: string): void {
    this.#failing.add(qualify(attributes.id ?? '', namespace));
  }

  /** Whether a statement is marked as failing, or has a fragment or a result map that is. */
  isFailing(namespace: string, name: string): boolean {
    const ids = new Set(this.#failing.size > 0 ? [qualify(name, namespace)] : []);
    for (const id of ids) {
      if (this.#failing.has(id)) return true;
      const owner = id.slice(0, id.lastIndexOf('.'));
      const found = this.#namespaces.get(owner)?.filter(({ attributes }) => qualify(attributes.id ?? '', owner) === id);
      for (const { attributes } of found?.flatMap(elementsIn) ?? []) {
        for (const next of [attributes.refid, attributes.resultMap, attributes.extends])
          if (next) ids.add(qualify(next, owner));
      }
    }
    return false;
  }

  #add(resource: Resource): void {
    const rootName = peekRootName(resource.path);
    if (rootName === 'sqlMap') return this.#setAside(resource, 'left-out', 1, `<sqlMap> ${IBATIS_2}`);
    if (rootName !== 'mapper') return;
    const root = readXmlFile(resource.path);
    const namespace = root.attributes.namespace ?? '';
    const earlier = this.#namespaces.get(namespace) ?? [];
    const keyOf = ({ name, attributes: { id, databaseId } }: XmlElement): string =>
      `${STATEMENTS.includes(name) ? 'statement' : name} ${id} ${databaseId}`;
    const keys = new Map(earlier.map((element) => [keyOf(element), element]));
    const own = childElements(root).filter(({ attributes }) => 'id' in attributes);
    const clashes = own.filter((element) => keys.has(keyOf(element)));
    const [clash] = clashes;
    // Another database's copy repeats most ids. A file that repeats a few loses only those.
    const isLoadedInJava = this.names.has(resource.path) && clashes.length < own.length;
    if (clash && clashes.length * 2 >= own.length && !isLoadedInJava) {
      const other = this.project.nameOf(keys.get(keyOf(clash))!.location.file);
      const what = `${other} defines ${namespace}.${clash.attributes.id} too, and is loaded in place of this file.`;
      return this.#setAside(resource, 'left-out', clash.location.line, what);
    }
    this.loaded.set(resource, root);
    this.#namespaces.set(namespace, [...earlier, ...childElements(root)]);
  }

  #setAside(resource: Resource, topic: 'unreadable' | 'left-out', line: number, what: string): void {
    this.setAside.push(resource);
    const advice = 'Its copy is under `not-loaded/`. To load it, mend that and move it to `resources/`.';
    this.report.add(topic, this.project.placeOf({ file: resource.path, line }), what, advice);
  }
}
