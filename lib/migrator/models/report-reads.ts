import { builtInType } from '../../types/built-in-types';
import { placeOf } from '../../java/classes';
import type { Type } from '../../java/types';
import type { Migration } from '../migration';
import { propertiesOf, type Property } from './properties';

const EXPRESSION = /[#$]\{(?!(?:list|collection|array)\})[^}]*\}|\b(?:test|collection|value)\s*=\s*(?:".*?"|'.*?')/g;
/** It makes an empty map on first use. A missing map reads as an empty one. */
const LAZY_MAP = /^if\((this\.)?\w+==null\)\{?(this\.)?\w+=new\w+(<[^()]*>)?\(\);\}?return(this\.)?\w+;$/;

/** A parameter here is plain data. So this reports what a statement reads that a Java object supplies by itself. */
export function reportReads(types: readonly Type[], sql: string, migration: Migration): void {
  const { classes, models } = migration;
  const words = new Set((sql.match(EXPRESSION) ?? []).join(' ').match(/[\p{L}\p{N}_]+\(?/gu));
  const seen = new Set<string>();
  const visit = (type: Type): void => {
    for (const inner of type.bound ? [type.bound] : type.arguments) visit(inner);
    if (seen.has(type.name) || !classes.entry(type.name) || models.use(type.name)?.isExample) return;
    seen.add(type.name);
    for (const property of propertiesOf(type, models).values()) {
      if (!words.has(property.name) && !words.has(`${property.computedBy?.name}(`)) continue;
      reportRead(property, migration);
      visit(property.type);
    }
  };
  types.forEach(visit);
}

function reportRead({ name, type, owner, declaration, computedBy, initial }: Property, { report }: Migration): void {
  const label = owner.path.join('.');
  if (computedBy) {
    const body = computedBy.body!.replace(/\s+/g, ' ').trim();
    if (builtInType(type.name)?.kind === 'map' && LAZY_MAP.test(body.replaceAll(' ', ''))) return;
    const what = `A mapper reads \`${name}\`, which ${label}.${computedBy.name}() works out${body.length > 100 ? '.' : `: \`${body}\``}`;
    // An enum is its name here, and has no properties.
    const advice =
      owner.kind === 'enum'
        ? `Pass \`{ ${name} }\` in place of the constant's name.`
        : `Set \`${name}\` on the parameter, or give the parameter a getter: \`get ${name}() { … }\`.`;
    report.add('getter', placeOf(owner, computedBy), what, advice);
  } else if (owner.kind === 'enum') {
    const what = `A mapper reads \`${name}\` of the enum ${label}, and an enum is only its name here.`;
    report.add('getter', placeOf(owner, declaration), what, `Pass \`{ ${name} }\` in place of the constant's name.`);
  } else if (initial !== undefined) {
    const what = `A mapper reads ${label}.${name}, which starts as \`${initial}\` in Java.`;
    report.add('getter', placeOf(owner, declaration), what, 'Set it on the parameter: a missing property is null.');
  }
}
