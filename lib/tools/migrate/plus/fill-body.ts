import type { Shape } from '../../../jvm/types/java-type';
import { identifier, literal, propertyKey } from '../../codegen';
import { bodyOf } from '../../java-reader/body/subset';
import { Unsupported } from '../../java-reader/body/tokens';
import { evaluate } from '../../java-reader/constants';
import { isNull } from '../../java-reader/idioms';
import { isCallOn } from '../../java-reader/search';
import { lastName, type Method, dottedName, type Node, type Statement } from '../../java-reader/syntax';
import type { Context } from '../../java-reader/variables';
import type { Migration } from '../migration';
import { Harmless } from '../stand-ins/harmless';

const MOMENTS = ['LocalDateTime', 'Instant', 'OffsetDateTime', 'ZonedDateTime'].map((name) => `java.time.${name}`);

/** Translates a MetaObjectHandler's method, where that only fills named properties with the time or with constants. */
export class FillBody {
  /** The TypeScript that each local variable stands for. */
  readonly #locals = new Map<string, string>();
  readonly #mayBeNull = new Set<string>();

  constructor(
    private readonly context: Context & { readonly member: Method },
    /** The entities' shapes, by Java name. */
    private readonly entities: ReadonlyMap<string, Shape>,
    private readonly migration: Migration,
  ) {}

  /** A function of the entity and its context, or nothing for a method that does more. */
  translate(): string | undefined {
    try {
      const code = this.#block(bodyOf(this.context.member).statements);
      const used = ['type', 'properties'].filter((name) =>
        code.includes(name === 'type' ? '(type)' : ' in properties'),
      );
      return `(${code === '' ? '' : 'entity'}${used.length > 0 ? `, { ${used.join(', ')} }` : ''}) => {\n${code}}`;
    } catch (error) {
      if (error instanceof Unsupported) return undefined;
      throw error;
    }
  }

  #block(statements: readonly Statement[]): string {
    return statements.map((each) => this.#statement(each)).join('');
  }

  #statement(statement: Statement): string {
    if (statement.kind === 'expression') return this.#call(statement.value);
    if (statement.kind === 'if' && !statement.otherwise)
      return `if (${this.#test(statement.test)}) {\n${this.#block(statement.then.statements)}}\n`;
    if (statement.kind !== 'local' || !statement.value) throw new Unsupported();
    const value = this.#value(statement.value);
    const name = identifier(/^(entity|type|properties)$/.test(statement.name) ? `${statement.name}_` : statement.name);
    this.#locals.set(statement.name, name);
    if (this.#mayGiveNull(statement.value)) this.#mayBeNull.add(statement.name);
    else this.#mayBeNull.delete(statement.name);
    return `const ${name} = ${value};\n`;
  }

  #call(node: Node): string {
    if (node.kind !== 'call') throw new Unsupported();
    const [first, second, third, fourth] = node.arguments;
    const harmless = new Harmless(this.migration.classes);
    if (harmless.isLogCall(node, this.context) && harmless.code(node, this.context)) return '';
    const set = (name: string, operator: string, value: Node | undefined): string =>
      `if (${literal(name)} in properties) ${member(name)} ${operator} ${this.#filling(value)};\n`;
    switch (calleeOf(node)) {
      case 'setFieldValByName':
        return set(this.#text(first), '=', second);
      case 'fillStrategy':
        return set(this.#text(second), '??=', third);
      case 'strictInsertFill':
      case 'strictUpdateFill': {
        const kind = node.name === 'strictInsertFill' ? 'INSERT' : 'UPDATE';
        return third?.kind === 'class'
          ? this.#strict(kind, this.#text(second), third, fourth)
          : this.#strict(kind, this.#text(second), fourth, third && supplied(third));
      }
      default:
        throw new Unsupported();
    }
  }

  /** Fills only a property that is marked for it, and that is of this very class. */
  #strict(kind: 'INSERT' | 'UPDATE', name: string, type: Node | undefined, value: Node | undefined): string {
    if (type?.kind !== 'class') throw new Unsupported();
    const having = [...this.entities].filter(([, { properties = {} }]) => Object.hasOwn(properties, name));
    const filled = having.filter(
      ([, { properties, table }]) =>
        lastName(properties![name]!) === lastName(type.type.name) && table?.fields?.[name]?.fill?.includes(kind),
    );
    const assignment = `${member(name)} ??= ${this.#filling(value)};\n`;
    if (filled.length === 0) return '';
    if (filled.length === having.length) return `if (${literal(name)} in properties) ${assignment}`;
    return `if (${literal(filled.map(([entity]) => entity))}.includes(type)) ${assignment}`;
  }

  #test(node: Node): string {
    if (node.kind === 'binary' && node.operator === '&&')
      return `${this.#test(node.left)} && ${this.#test(node.right)}`;
    if (
      node.kind === 'call' &&
      /^has[GS]etter$/.test(node.name) &&
      calleeOf(node).startsWith(`${this.context.member.parameters[0]?.name}.`)
    )
      return `${literal(this.#text(node.arguments[0]))} in properties`;
    if (node.kind === 'call' && this.#calls(node, 'isNull', 'java.util.Objects', 'cn.hutool.core.util.ObjectUtil'))
      return `${this.#value(node.arguments[0])} == null`;
    const sides = node.kind === 'binary' && node.operator === '==' ? [node.left, node.right] : [];
    const others = sides.filter((side) => !isNull(side));
    if (others.length !== 1) throw new Unsupported();
    return `${this.#value(others[0])} == null`;
  }

  /** Java fills nothing with null, so a value that may be one is not translated. */
  #filling(node: Node | undefined): string {
    const value = this.#value(node);
    if (this.#mayGiveNull(node)) throw new Unsupported();
    return value;
  }

  #mayGiveNull(node: Node | undefined): boolean {
    if (node?.kind === 'name') return this.#mayBeNull.has(node.name);
    return node?.kind === 'call' && calleeOf(node) === 'getFieldValByName';
  }

  #value(node: Node | undefined): string {
    if (node?.kind === 'name' && this.#locals.has(node.name)) return this.#locals.get(node.name)!;
    if (
      node?.kind === 'new' &&
      node.arguments.length === 0 &&
      this.migration.classes.means(node.type.name, this.context.owner, 'java.util.Date')
    )
      return 'new Date()';
    if (node?.kind !== 'call') return literal(this.#constant(node));
    if (calleeOf(node) === 'getFieldValByName') return member(this.#text(node.arguments[0]));
    if (
      node.arguments.length === 0 &&
      (this.#calls(node, 'now', ...MOMENTS) || this.#calls(node, 'date', 'cn.hutool.core.date.DateUtil'))
    )
      return 'new Date()';
    if (this.#calls(node, 'currentTimeMillis', 'java.lang.System')) return 'Date.now()';
    throw new Unsupported();
  }

  #calls(node: Node & { kind: 'call' }, name: string, ...owners: string[]): boolean {
    return node.name === name && isCallOn({ ...this.context, node }, this.migration.classes, ...owners);
  }

  #text(node: Node | undefined): string {
    return String(this.#constant(node));
  }

  #constant(node: Node | undefined): string | number | boolean {
    const value = evaluate(node, this.context, this.migration.classes);
    if (value === undefined) throw new Unsupported();
    return value;
  }
}

function member(name: string): string {
  return propertyKey(name) === name ? `entity.${name}` : `entity[${literal(name)}]`;
}

/** `a.b` for a call of `a.b()`, and `b` for one of `b()` or `this.b()`. */
function calleeOf({ target, name }: Node & { kind: 'call' }): string {
  return !target || target.kind === 'this' ? name : `${dottedName(target)}.${name}`;
}

/** The value that a supplier gives. */
function supplied(node: Node): Node | undefined {
  if (node.kind === 'lambda') return node.body.kind === 'block' ? undefined : node.body;
  if (node.kind !== 'reference') return undefined;
  if (node.name !== 'new')
    return { kind: 'call', target: node.target, name: node.name, typeArguments: [], arguments: [] };
  const type = { name: dottedName(node.target) ?? '', arguments: [], dimensions: 0 };
  return { kind: 'new', type, isDiamond: false, arguments: [], initializer: undefined };
}
