import type { SchemaColumn } from '../../../drivers/schema';
import type { ColumnKind } from '../../../mapping/types/columns';
import { stringLiteral } from '../../codegen';
import type { PlaceholderTarget } from '../schema/placeholder-targets';
import type { SchemaFit } from '../schema/schema-fit';
import { equalitiesIn, readingOf } from '../study/expressions';
import type { Use } from '../study/parameter-uses';
import type { Study } from '../study/study';
import { unionOf, type ModelTypes } from './models';

/** What a column takes beside the type that a select gives for it. */
const ALSO_TAKEN: Record<Exclude<ColumnKind, 'array' | 'unknown'>, readonly string[]> = {
  integer: [],
  bigint: ['number', 'bigint'],
  float: [],
  decimal: ['number'],
  boolean: ['number'],
  text: [],
  binary: ['Uint8Array'],
  date: ['Date'],
  time: ['Date'],
  timestamp: ['string'],
};

/** Types the values of which a mapper declares nothing, by the columns that they meet. */
export class ColumnParameters {
  constructor(
    private readonly study: Study,
    private readonly fit: SchemaFit,
    private readonly models: ModelTypes,
  ) {}

  /** `uses` are all of one path. Undefined where a call might need another type. */
  typeOf(uses: readonly Use[]): string | undefined {
    const typed = uses.filter(({ placeholder }) => placeholder).map((use) => ({ use, types: this.#typesOf(use) }));
    const isPinned = typed.some(({ use, types }) => use.always && types?.length);
    const types = typed.flatMap((each) => each.types ?? []);
    if (types.length === 0 || (!isPinned && typed.some((each) => !each.types))) return undefined;
    const tested = this.#testedFor(uses[0]!.path).filter((type) => !(type.startsWith("'") && types.includes('string')));
    return unionOf([...types, ...tested, ...(this.study.environment.handlers.handlesClasses ? ['object'] : [])]);
  }

  /** The types of the constants that tests compare the value with, such as the `'all'` that turns a filter off. */
  #testedFor(path: readonly string[]): string[] {
    return this.study.parameter.expressions.flatMap(({ expression, fromParameter }) =>
      equalitiesIn(expression).flatMap(([constant, other]) => {
        const reading = readingOf(other);
        const isOfPath = reading?.isWhole === true && fromParameter(reading.path)?.join() === path.join();
        if (!isOfPath || constant.kind !== 'literal' || constant.value === null) return [];
        if (constant.type === 'string' || constant.type === 'char') return stringLiteral(constant.value);
        return typeof constant.value === 'boolean' ? 'boolean' : 'number';
      }),
    );
  }

  /** Whether a null there could only fail, or match no row. */
  refusesNull(uses: readonly Use[]): boolean {
    // A test shows that the value may be meant to be missing.
    const mayBeMeant = uses.some((use) => !use.placeholder || !this.fit.targetsOf(use)?.every(({ column }) => column));
    const refuses = (target: PlaceholderTarget): boolean =>
      target.column?.nullable === false &&
      ('isDecisive' in target ? target.isDecisive : !target.column.hasDefault && !target.column.autoIncrement);
    return !mayBeMeant && uses.some((use) => use.always && this.fit.targetsOf(use)!.every(refuses));
  }

  #typesOf(use: Use): string[] | undefined {
    const types = this.fit.targetsOf(use)?.map(({ role, column }) => {
      if (!column) return role === 'count' ? ['number', 'bigint'] : [];
      return role === 'matched' && column.kind !== 'text' ? undefined : this.#takenBy(column);
    });
    return types?.every((each) => each !== undefined) ? types.flat() : undefined;
  }

  #takenBy(column: SchemaColumn): string[] | undefined {
    const { kind, jdbcType, keyPosition } = column;
    const { handlers, syntax } = this.study.environment;
    if (kind === 'array' || kind === 'unknown' || (jdbcType === 'BIT' && kind !== 'boolean')) return undefined;
    if (handlers.mayHandle(undefined, kind)) return undefined;
    // SQLite has no types for flags and dates.
    const isStandIn = syntax.semantics.dynamicTyping && keyPosition === 0;
    const holdsFlags = kind === 'integer' && (isStandIn || /^(TINY|SMALL)INT$/.test(jdbcType));
    const more = holdsFlags ? ['boolean'] : isStandIn && kind === 'text' ? ['Date'] : [];
    return [this.models.ofColumn(column), ...ALSO_TAKEN[kind], ...more];
  }
}
