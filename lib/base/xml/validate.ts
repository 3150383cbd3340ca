import type { Problems } from '../errors';
import { didYouMean } from '../support/suggest';
import type { XmlElement, XmlText } from './nodes';

interface ElementRule {
  readonly required?: readonly string[];
  readonly optional?: readonly string[];
  /** The values that an attribute may take. */
  readonly values?: Readonly<Record<string, readonly string[]>>;
  readonly children?: readonly string[];
  readonly text?: boolean;
}

/** What each element may hold, by its name. The order of children is free. */
export type ElementRules = Readonly<Record<string, ElementRule>>;

const SCHEMA_ATTRIBUTE = /^(xmlns$|xmlns:|xsi:)/;

/** Reports everything in and under `element` that the grammar does not allow. */
export function validate(element: XmlElement, grammar: ElementRules, problems: Problems): void {
  const { name, location } = element;
  if (!Object.hasOwn(grammar, name)) {
    problems.error('unknown-element', `Unknown element <${name}>.${didYouMean(name, Object.keys(grammar))}`, location);
    return;
  }
  const rule = grammar[name]!;
  const allowed = rule.children ?? [];
  checkAttributes(element, rule, problems);
  for (const child of element.children) {
    if (child.type === 'text') {
      if (!rule.text) checkBlank(child, name, problems);
    } else if (allowed.includes(child.name)) {
      validate(child, grammar, problems);
    } else {
      const holds = allowed.length > 0 ? ` It may hold: ${allowed.join(', ')}.` : ' It holds no elements.';
      if (Object.hasOwn(grammar, child.name)) {
        problems.error('misplaced-element', `<${child.name}> is not allowed in <${name}>.${holds}`, child.location);
      } else {
        const hint = didYouMean(child.name, allowed) || holds;
        problems.error('unknown-element', `Unknown element <${child.name}> in <${name}>.${hint}`, child.location);
      }
    }
  }
}

function checkAttributes({ name, attributes, location }: XmlElement, rule: ElementRule, problems: Problems): void {
  const { required = [], optional = [], values = {} } = rule;
  for (const attribute in attributes) {
    const value = attributes[attribute]!;
    if (Object.hasOwn(values, attribute)) {
      const choices = values[attribute]!;
      if (choices.includes(value)) continue;
      const hint = didYouMean(value, choices) || ` Use one of: ${choices.join(', ')}.`;
      problems.error('invalid-value', `<${name}> can't have ${attribute}="${value}".${hint}`, location);
    } else if (!required.includes(attribute) && !optional.includes(attribute) && !SCHEMA_ATTRIBUTE.test(attribute)) {
      const known = [...new Set([...required, ...optional, ...Object.keys(values)])];
      const hint = didYouMean(attribute, known) || ` It takes: ${known.join(', ') || 'none'}.`;
      problems.error('unknown-attribute', `<${name}> has no attribute "${attribute}".${hint}`, location);
    }
  }
  for (const attribute of required) {
    if (attribute in attributes) continue;
    problems.error('missing-attribute', `<${name}> needs the attribute "${attribute}".`, location);
  }
}

/** The text itself is not shown: in a configuration file it may be a password. */
function checkBlank({ text, location }: XmlText, parent: string, problems: Problems): void {
  const offset = text.search(/[^ \t\r\n]/);
  if (offset < 0) return;
  const lines = text.slice(0, offset).split('\n');
  const column = lines.at(-1)!.length + (lines.length > 1 ? 1 : location.column);
  const hint = /\s/.test(text[offset]!) ? ' This is a no-break or full-width space: use a plain one.' : '';
  const place = { file: location.file, line: location.line + lines.length - 1, column };
  problems.error('stray-text', `Text is not allowed directly in <${parent}>.${hint}`, place);
}
