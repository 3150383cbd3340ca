import { BatisError, BindingError, formatLocation, type SourceLocation } from '../../base/errors';
import { MEMO_BYTES, Memos, type Memo } from '../../base/support/memo';
import { splitTokens } from '../../base/support/tokens';
import type { JavaType } from '../../jvm/types/java-type';
import { compileDecisions, type Decide } from './decide';
import { BUILT, DecisionPath, type Decision } from './decision-path';
import { DeclaredTypes, type ParameterTypes } from './declared-types';
import { Evaluation, type EvaluationContext } from './evaluation';
import { layOut, SLOT_MARK } from './layout';
import type { SqlNode } from './nodes';
import { handledValueTest, loneValueTypeOf, parameterClassOf, variableSlipsIn } from './parameter-class';
import { linkParameter, parseParameter, type ParameterMapping } from './parameter-mapping';
import { pathTypesIn } from './path-types';
import { placeOfPlaceholder } from './read-nodes';
import type { SqlEnvironment } from './sql-environment';
import { whileRendering, type StatementExtension } from './statement-extension';
import { buildGuarded, type GuardPolicy, type Paste } from './substitution/guard';

/** A statement's rendered SQL, which all calls that take the same branches share. */
export interface SqlText {
  readonly sql: string;
  readonly parameters: readonly ParameterMapping[];
  /** For each parameter, the slot that its path starts from, or -1 for the call's parameter. */
  readonly slots: readonly number[];
  /** The text may hold a caller's value, so no message may show it. */
  readonly confidential: boolean;
  /** The values of its `${}`, which no message may show either. */
  readonly pasted: readonly string[];
}

export interface BoundSql {
  readonly text: SqlText;
  /** Before any type handler. */
  readonly values: unknown[];
  /** The Java type of each value, where it is declared. */
  readonly types: (JavaType | undefined)[];
}

export interface SqlSource {
  /** Only for a call that `willRun` may an add-on change the parameter, as by giving it an id. */
  render(parameter: unknown, willRun?: boolean): BoundSql;
  /** The same SQL, for a caller that declares more of the parameter. */
  withTypes(change: (types: ParameterTypes) => ParameterTypes): SqlSource;
}

/** The statement that a template belongs to. */
export interface TemplateOwner {
  readonly id: string;
  readonly parameterTypes: ParameterTypes;
  /** The first names of the `#{}` that read the parameter. */
  readonly names: ReadonlySet<string>;
  /** The types that a `<selectKey>` gives to properties before the statement reads them, by path. */
  readonly keyTypes?: ReadonlyMap<string, JavaType> | undefined;
  /** From `parameterMap`: stands for bare `?` marks when the text has no `#{}`. */
  readonly parameterMap?: readonly ParameterMapping[] | undefined;
  /** The text itself was computed from the call's parameter. */
  readonly confidential?: boolean;
  readonly extension?: StatementExtension | undefined;
}

/** Past this many bytes of remembered texts, a statement starts afresh. */
const MAX_WEIGHT = MEMO_BYTES / 8;
const MAPPING_BYTES = 1100;

/** The texts that a statement has had so far, and the `#{}` that they share. */
class KnownTexts {
  readonly root = new DecisionPath<SqlText>();
  readonly inLoops = new Map<string, ParameterMapping>();
  readonly outside = new Map<string, ParameterMapping>();

  get weight(): number {
    return 600 + this.root.tree.weight + MAPPING_BYTES * (this.inLoops.size + this.outside.size);
  }
}

const knownTexts = new Memos<SqlEnvironment, KnownTexts, number>();
let templateCount = 0;

/** A statement's dynamic SQL. A call only evaluates the expressions; the text for each outcome is built once. */
export class SqlTemplate implements SqlSource {
  readonly #decide: Decide | undefined;
  readonly #context: EvaluationContext;
  readonly #memo: Memo<KnownTexts, number>;
  readonly #key = templateCount++;
  #warnedOfEscaping = false;
  #warnedOfOrder = false;

  constructor(
    readonly nodes: readonly SqlNode[],
    private readonly owner: TemplateOwner,
    private readonly environment: SqlEnvironment,
  ) {
    const { types: registry } = environment;
    const { parameterTypes, names, keyTypes = [] } = owner;
    const isStatic = !owner.confidential && nodes.every(({ kind }) => kind === 'text');
    const types = new DeclaredTypes(parameterTypes, names.size === 1 ? [...names][0] : undefined, registry, isStatic);
    const pathTypes = new Map([...pathTypesIn(nodes, registry), ...keyTypes]);
    this.#context = {
      environment,
      types,
      pathTypes,
      parameterClass: parameterClassOf(parameterTypes),
      loneValueType: loneValueTypeOf(parameterTypes),
      variableMeantBy: variableSlipsIn(nodes),
      isHandled: handledValueTest(parameterTypes, names, environment.handlers),
      doubtOrder: (location) => this.#warnOfOrder(location),
    };
    this.#memo = knownTexts.of(environment);
    this.#decide = compileDecisions(nodes, { inLoop: false, pathTypes, registry });
  }

  withTypes(change: (types: ParameterTypes) => ParameterTypes): SqlTemplate {
    const { nodes, owner, environment } = this;
    return new SqlTemplate(nodes, { ...owner, parameterTypes: change(owner.parameterTypes) }, environment);
  }

  render(parameter: unknown, willRun = false): BoundSql {
    const { extension } = this.owner;
    if (!extension) return this.#render(parameter);
    const beforeValues = willRun ? extension.beforeValues : undefined;
    return whileRendering(extension, () => this.#render(parameter, beforeValues), this.nodes);
  }

  #render(parameter: unknown, beforeValues?: StatementExtension['beforeValues']): BoundSql {
    let known = this.#memo.get(this.#key);
    if (!known || (known.weight > MAX_WEIGHT && this.#decide)) known = new KnownTexts();
    const { weight } = known.root.tree;
    const call = new Evaluation(parameter, known.root, this.#context);
    let text: SqlText;
    try {
      text = this.#textOf(call, known);
    } finally {
      if (known.root.tree.weight !== weight) this.#memo.set(this.#key, known, known.weight);
    }
    beforeValues?.(call);
    return readValues(text, call, this.nodes);
  }

  #textOf(call: Evaluation<SqlText>, known: KnownTexts): SqlText {
    try {
      this.#decide?.(call);
    } catch (error) {
      if (error instanceof BatisError && call.location) error.location ??= call.location;
      throw error;
    }
    const { path } = call;
    if (!path.outcome) {
      path.outcome = this.textFor(path.decisions(), known);
      path.tree.weight += 200 + 2 * path.outcome.sql.length + 16 * path.outcome.parameters.length;
    }
    return path.outcome;
  }

  /** The text after these decisions, in the order of the tree: a branch's number, a loop's length, a `${}`'s text. */
  textFor(decisions: readonly Decision[], { inLoops, outside } = new KnownTexts()): SqlText {
    const { settings } = this.environment;
    const pasted = decisions.filter(
      (decision, at): decision is string => typeof decision === 'string' && decisions[at - 1] !== BUILT,
    );
    const build = (paste?: Paste): { sql: string; tokens: string[] } => {
      const text = layOut(this.nodes, decisions, paste);
      const { texts, tokens } = splitTokens(
        settings.shrinkWhitespacesInSql ? text.replace(/[ \t\n\r\f]+/g, ' ') : text,
        '#{',
      );
      return { sql: texts.join('?'), tokens };
    };
    const isGuarded = pasted.length > 0 && settings.textSubstitution !== 'raw';
    const { sql, tokens } = isGuarded ? buildGuarded(build, this.#guardPolicy()) : build();
    const confidential = pasted.length > 0 || this.owner.confidential === true;
    const { parameterMap } = this.owner;
    if (tokens.length === 0 && parameterMap)
      return { sql, parameters: parameterMap, slots: parameterMap.map(() => -1), confidential, pasted };

    // A long <foreach> repeats a few placeholders many times, and a wrapper's texts repeat one another's.
    const slots: number[] = [];
    const parameters = tokens.map((token) => {
      const markEnd = token.startsWith(SLOT_MARK) ? token.indexOf(':') + 1 : 0;
      slots.push(markEnd === 0 ? -1 : Number(token.slice(SLOT_MARK.length, markEnd - 1)));
      const [written, known] = [token.slice(markEnd), markEnd === 0 ? outside : inLoops];
      if (!known.has(written)) known.set(written, this.#link(written, markEnd > 0));
      return known.get(written)!;
    });
    return { sql, parameters, slots, confidential, pasted };
  }

  /** A `<foreach>` item's type comes from its collection. */
  #link(token: string, isRounds: boolean): ParameterMapping {
    const { types } = this.#context;
    return linkParameter(parseParameter(token), (steps) => (isRounds ? undefined : types.at(steps)), this.environment);
  }

  #warnOfOrder(location: SourceLocation | undefined): void {
    if (this.#warnedOfOrder) return;
    this.#warnedOfOrder = true;
    this.environment.warn(
      `${location ? `${formatLocation(location)}: ` : ''}in ${this.owner.id}, two strings that spell numbers were compared ` +
        "as text, where '9' comes after '10'. Declare them as BigDecimal, or as String, in a shape or with @Params.",
    );
  }

  #guardPolicy(): GuardPolicy {
    const { syntax, settings, allowedSubstitutions, warn } = this.environment;
    const { id } = this.owner;
    const onEscaped = (expression: string, location: SourceLocation): void => {
      if (this.#warnedOfEscaping) return;
      this.#warnedOfEscaping = true;
      warn(
        `${formatLocation(location)}: in ${id}, the value of \${${expression}} was escaped to stay inside its quotes. ` +
          'Java would have pasted it as it is. Bind it with #{} instead.',
      );
    };
    const allowed = Object.hasOwn(allowedSubstitutions, id) ? allowedSubstitutions[id]! : [];
    return { syntax, strict: settings.textSubstitution === 'strict', allowed, onEscaped };
  }
}

function readValues(text: SqlText, call: Evaluation, nodes: readonly SqlNode[]): BoundSql {
  const { parameters, slots } = text;
  const values = new Array<unknown>(parameters.length);
  const types = new Array<JavaType | undefined>(parameters.length);
  let i = 0;
  try {
    for (; i < parameters.length; i++) {
      const mapping = parameters[i]!;
      const slot = slots[i]!;
      values[i] = mapping.mode === 'OUT' ? null : call.read(mapping, slot);
      types[i] = mapping.isTypeFixed ? mapping.type : (call.typeRead ?? statedElsewhere(mapping, slot, call));
    }
  } catch (error) {
    if (!(error instanceof BindingError)) throw error;
    const { property } = parameters[i]!;
    throw new BindingError(`#{${property}}: ${error.message}`, { location: placeOfPlaceholder(nodes, property) });
  }
  return { text, values, types };
}

/** The `javaType` of another `#{}` for the same path. A `jdbcType`, or a class of the application's, is that one's alone. */
function statedElsewhere({ property }: ParameterMapping, slot: number, call: Evaluation): JavaType | undefined {
  const type = slot < 0 ? call.typeOfPath(property) : undefined;
  return type?.kind === 'enum' || (type?.kind === 'scalar' && !type.presumed) ? type : undefined;
}
