import { childElements, type XmlElement } from '../../../base/xml';
import { builtInType, simpleName } from '../../../jvm/types/built-in-types';
import { annotationOf } from '../../java-reader/annotations';
import type { ClassEntry, Classes } from '../../java-reader/classes';
import { evaluate } from '../../java-reader/constants';
import { named } from '../../java-reader/types';
import { elementsIn, sqlIn } from '../mapper-xml';
import type { Migration } from '../migration';
import { propertiesOf } from './properties';

/** The value of a class's `@Alias`. */
export function aliasOf(entry: ClassEntry, classes: Classes): string | undefined {
  const value = annotationOf(entry.syntax, 'Alias')?.elements.get('value');
  return value?.kind === 'expression' ? evaluate(value.value, { owner: entry }, classes)?.toString() : undefined;
}

/** Whether a class lies under a package, whose name may have Spring's wildcards. */
export function isInPackage({ binaryName }: ClassEntry, name: string): boolean {
  const steps = name
    .split('.')
    .map((step) => (step === '**' ? '(.+\\.)?' : `${step.replace(/[^\w*]/g, '.').replaceAll('*', '[^.]*')}\\.`));
  return new RegExp(`^${steps.join('')}`).test(binaryName);
}

/** Finds the classes that mapper files name, in full or by an alias. */
export class XmlTypes {
  /** For a class whose simple name others share, the alias that means it. */
  readonly aliases = new Map<string, string>();
  readonly #declared = new Map<string, string>();

  constructor(private readonly migration: Migration) {
    const { sources, classes, xml } = migration;
    for (const entry of classes.entries()) {
      const alias = aliasOf(entry, classes);
      if (alias !== undefined) this.#declared.set(alias.toLowerCase(), entry.binaryName);
    }
    for (const { alias, type } of sources?.typeAliases ?? [])
      this.#declared.set((alias ?? simpleName(type)).toLowerCase(), type);
    for (const root of xml.loaded.values()) {
      for (const element of elementsIn(root)) this.#useTypesOf(element);
      for (const [, name] of sqlIn(root).matchAll(/\bjavaType\s*=\s*([\w.$]+)/g)) this.#use(name!, root);
      for (const map of childElements(root, 'resultMap')) this.#findLazy(map, undefined);
    }
  }

  #useTypesOf(element: XmlElement): void {
    const { type, resultType, parameterType, javaType, ofType } = element.attributes;
    for (const name of [element.name === 'cache' ? undefined : type, resultType, parameterType, javaType, ofType]) {
      if (name) this.#use(name, element);
    }
  }

  #use(written: string, { location }: XmlElement): void {
    const { models, report, project } = this.migration;
    const name = this.#resolve(written.trim().replace(/(\[\])+$/, ''));
    if (builtInType(name) || models.use(name) || models.libraryTypes.has(name) || name.includes('${')) return;
    const advice =
      'Its rows are plain objects, named by their columns. For Java’s names, add its shape to `types` in index.ts.';
    report.addOnce('left-out', project.placeOf(location), `The source of ${name} is not in the project.`, advice);
  }

  #resolve(written: string): string {
    const { classes } = this.migration;
    const declared = this.#declared.get(written.toLowerCase());
    if (declared !== undefined || builtInType(written) || written.includes('.')) return declared ?? written;
    const alike = classes.entries().filter(({ path }) => path.at(-1)!.toLowerCase() === written.toLowerCase());
    const isScanned = (entry: ClassEntry): boolean =>
      entry.path.length === 1 &&
      (this.migration.sources?.aliasPackages.some((name) => isInPackage(entry, name)) ?? false);
    const found = alike.find(isScanned) ?? alike.find(({ path }) => path.length === 1) ?? alike[0];
    if (found && alike.length > 1) this.aliases.set(found.binaryName, found.path.at(-1)!);
    this.#declared.set(written.toLowerCase(), found?.binaryName ?? written);
    return found?.binaryName ?? written;
  }

  #findLazy(element: XmlElement, outer: string | undefined): void {
    const { type, ofType, javaType, resultType, property, select, fetchType } = element.attributes;
    const target = outer && property ? propertiesOf(named(outer), this.migration.models).get(property) : undefined;
    const isLazy = fetchType === undefined ? this.migration.sources?.settings.lazyLoadingEnabled : fetchType === 'lazy';
    if (outer && property && select && isLazy) this.migration.models.markLazy(outer, property);
    const written = type ?? ofType ?? resultType ?? (property && javaType);
    const inner = written ? this.#resolve(written) : target ? (target.type.arguments[0] ?? target.type).name : outer;
    for (const child of childElements(element, 'association', 'collection', 'discriminator', 'case'))
      this.#findLazy(child, inner);
  }
}
