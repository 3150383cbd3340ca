import { annotationOf } from '../../java-reader/annotations';
import { placeOf, type JavaClass } from '../../java-reader/classes';
import type { Place } from '../../java-reader/faults';
import { lastName, type Annotation, dottedName } from '../../java-reader/syntax';
import { named } from '../../java-reader/types';
import { count } from '../../terminal';
import type { DataLayer } from '../data-layer';
import type { Migration } from '../migration';

const OF_SPRING = /(^|\.)(Cache(able|Evict|Put)|Caching|Transactional)$/;
/** The packages whose other annotations are carried over, or only describe. */
const WITHOUT_EFFECT =
  /^(java|javax|jakarta|lombok|org\.(apache\.ibatis|jetbrains|springframework|hibernate|mapstruct)|io\.swagger|com\.(baomidou|fasterxml))\./;
/** A field has many annotations for views and files. These names suggest that one acts on what is stored or read. */
const ACTS_ON_DATA = /crypt|cipher|sensiti|tenant|scope|permission/i;

interface Use {
  readonly name: string;
  readonly place: Place;
}

/** Annotations such as a data scope, a cache or an encrypted field. Each is reported where it is first used. */
export function reportAnnotations({ mappers }: DataLayer, { classes, models, report }: Migration): void {
  const usesIn = (names: readonly string[], annotationsOf: (owner: JavaClass) => Annotation[]): Use[] => {
    const line = names.flatMap((name) => classes.lineage(named(name)).flatMap((each) => each.class ?? []));
    return [...new Map(line.map((each) => [each.binaryName, each])).values()].flatMap((owner) =>
      annotationsOf(owner).map((each) => ({
        name: classes.resolveName(each.name, owner),
        place: placeOf(owner, each),
      })),
    );
  };
  const acts = ({ name }: Use): boolean => {
    const own = classes.entry(name)?.syntax;
    const retention = own && annotationOf(own, 'Retention')?.elements.get('value');
    const isKept = retention?.kind === 'expression' && lastName(dottedName(retention.value) ?? '') === 'RUNTIME';
    if (own) return isKept && !annotationOf(own, 'DS');
    // A `.*` import leaves the name simple.
    return OF_SPRING.test(name) || (name.includes('.') ? !WITHOUT_EFFECT.test(name) : ACTS_ON_DATA.test(name));
  };
  const add = (uses: readonly Use[], where: string): void => {
    for (const name of new Set(uses.map((each) => each.name))) {
      const own = uses.filter((each) => each.name === name);
      const what = `\`@${lastName(name)}\` stands on ${where} in ${count(own.length, 'place')}, and nothing acts on it here.`;
      report.add('silent', own[0]!.place, what, 'Do what Java does for it in a plugin, or in the caller.');
    }
  };
  const onMappers = usesIn(
    mappers.map(({ java }) => java.binaryName),
    ({ syntax }) => [syntax, ...syntax.methods].flatMap((each) => each.annotations),
  );
  const onModels = usesIn(
    [...models.used].flatMap(([name, { isExample }]) => (isExample ? [] : name)),
    ({ syntax }) => [syntax, ...syntax.fields].flatMap((each) => each.annotations),
  );
  add(onMappers.filter(acts), 'mappers');
  // The code that acts on one of the project's own is reported itself.
  const isForeign = ({ name }: Use): boolean =>
    !classes.entry(name) && (ACTS_ON_DATA.test(lastName(name)) || name.startsWith('mybatis.mate.'));
  add(onModels.filter(isForeign).filter(acts), 'models');
}
