import type { Problems, SourceLocation } from '../errors';
import { didYouMean } from '../support/suggest';
import { describeValue } from '../support/values';
import { DEFAULT_SETTINGS, type Settings } from './settings';

export type SettingName = keyof Settings;

export const SETTING_NAMES = Object.keys(DEFAULT_SETTINGS) as readonly SettingName[];

type Choices = { readonly [Name in SettingName]?: readonly Settings[Name][] };

const CHOICES: Choices = {
  autoMappingBehavior: ['NONE', 'PARTIAL', 'FULL'],
  autoMappingUnknownColumnBehavior: ['NONE', 'WARNING', 'FAILING'],
  bigIntegers: ['auto', 'bigint', 'string'],
  defaultExecutorType: ['SIMPLE', 'REUSE', 'BATCH'],
  defaultResultSetType: ['FORWARD_ONLY', 'SCROLL_SENSITIVE', 'SCROLL_INSENSITIVE', 'DEFAULT'],
  localCacheScope: ['SESSION', 'STATEMENT'],
  textSubstitution: ['guarded', 'strict', 'raw'],
};

/** MyBatis lets these names through `<settings>`, and then never reads them. */
const WITHOUT_EFFECT = new Set([
  'databaseId',
  'environment',
  'objectFactory',
  'objectWrapperFactory',
  'reflectorFactory',
  'variables',
]);

function isSettingName(name: string): name is SettingName {
  return Object.hasOwn(DEFAULT_SETTINGS, name);
}

/** Builds the settings one at a time, checking each name and value. A later value wins. */
export class SettingsReader {
  readonly settings: Settings = { ...DEFAULT_SETTINGS };
  readonly #choices: Choices;
  readonly #problems: Problems;

  constructor(jdbcTypes: Iterable<string>, problems: Problems) {
    this.#choices = { ...CHOICES, jdbcTypeForNull: [...jdbcTypes] };
    this.#problems = problems;
  }

  /** Takes text from a file, or a real value from code, which has no location. */
  set(name: string, value: unknown, location?: SourceLocation): void {
    if (!isSettingName(name)) return this.#reportUnknown(name, location);
    if (value === undefined) return;
    const { parsed, expected } = this.#parse(name, value);
    if (parsed !== undefined) Object.assign(this.settings, { [name]: parsed });
    else {
      const given = typeof value === 'string' || typeof value === 'number' ? `"${value}"` : describeValue(value);
      this.#problems.error('invalid-setting', `The setting ${name} takes ${expected}, not ${given}.`, location);
    }
  }

  /** The values that a setting may take, if they are a fixed list. */
  choicesOf(name: SettingName): readonly string[] | undefined {
    return this.#choices[name]?.map(String);
  }

  #parse(name: SettingName, value: unknown): { parsed: Settings[SettingName]; expected: string } {
    const text = ['string', 'number', 'boolean'].includes(typeof value) ? String(value).trim() : '';
    const choices = this.choicesOf(name);
    if (choices) return { parsed: choices.find((choice) => choice === text), expected: `one of ${choices.join(', ')}` };
    if (typeof DEFAULT_SETTINGS[name] === 'boolean') {
      return { parsed: /^(true|false)$/i.test(text) ? /^t/i.test(text) : undefined, expected: 'true or false' };
    }
    const integer = /^[+-]?\d{1,10}$/.test(text) ? Number(text) : undefined;
    // Java code asks MySQL for streaming with a negative fetch size.
    if (name === 'defaultFetchSize') return { parsed: integer, expected: 'a whole number' };
    if (name === 'defaultStatementTimeout' || name === 'defaultTransactionTimeout' || name === 'slowStatementMillis') {
      const unit = name === 'slowStatementMillis' ? 'milliseconds' : 'seconds';
      return { parsed: text.startsWith('-') ? undefined : integer, expected: `a whole number of ${unit}` };
    }
    return { parsed: typeof value === 'string' ? value : undefined, expected: 'a string' };
  }

  #reportUnknown(name: string, location: SourceLocation | undefined): void {
    if (location && WITHOUT_EFFECT.has(name)) {
      this.#problems.warn('ignored-setting', `As in MyBatis, ${name} has no effect as a <setting>.`, location);
    } else {
      this.#problems.error('unknown-setting', `Unknown setting "${name}".${didYouMean(name, SETTING_NAMES)}`, location);
    }
  }
}
