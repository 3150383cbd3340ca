import type { Problem, SourceLocation } from '../../../base/errors';

export type Severity = 'error' | 'warning';

export interface Finding {
  readonly rule: string;
  readonly severity: Severity;
  readonly message: string;
  /** Absent where the message itself says what to do. */
  readonly fix?: string | undefined;
  readonly location: SourceLocation | undefined;
  /** What is wrong, where the message also names one of several statements that it may be met in. */
  readonly fault?: string;
  /** The same for findings of one rule that are one habit, and take one kind of fix. */
  readonly habit?: string | undefined;
}

/** The command's own rules, and the warnings of a load that are sure to fail a call. */
const SEVERITIES = {
  'bad-expression': 'error',
  'bad-placeholder': 'error',
  'unresolved-select': 'error',
  'unresolved-result-map': 'error',
  'unknown-property': 'error',
  'no-break-space': 'error',
  'invalid-sql': 'error',
  'stale-parameter-type': 'warning',
  'invalid-combination': 'warning',
  'empty-string-comparison': 'warning',
  'char-comparison': 'warning',
  'needless-substitution': 'warning',
  'quoted-placeholder': 'warning',
  'unguarded-in': 'warning',
  'vanishing-where': 'warning',
  'join-without-id': 'warning',
  'n-plus-one': 'warning',
  'stale-cache': 'warning',
} as const satisfies Record<string, Severity>;

export type Rule = keyof typeof SEVERITIES;

const LOAD_WARNINGS = `cache-option data-source duplicate-id encoding empty-package empty-pattern ignored-mapping
  ignored-property ignored-setting invalid-value missing-cache missing-factory missing-file missing-language missing-mapper
  missing-static missing-type-handler no-data-source not-a-mapper plugin-property remote-url unknown-connection-parameter
  unknown-profile unknown-setting unresolved-variable`.split(/\s+/);

export const SWITCHABLE_RULES = [...Object.keys(SEVERITIES), ...LOAD_WARNINGS];

const REFERENCE_FIX = 'Correct the id, or load the mapper that declares it too.';

const LOAD_FIXES: Readonly<Record<string, string>> = {
  'bad-expression': 'Correct the expression. Until then, each call that reaches it fails.',
  'bad-placeholder': 'Write it as #{name} or #{name, jdbcType=VARCHAR}.',
  'duplicate-id': 'Rename or remove one of the two.',
  'unknown-property': "Correct the name, or add the property to the type's shape.",
  'unresolved-cache-ref': REFERENCE_FIX,
  'unresolved-include': REFERENCE_FIX,
  'unresolved-parameter-map': REFERENCE_FIX,
  'unresolved-result-map': REFERENCE_FIX,
  'unresolved-select': REFERENCE_FIX,
};

export function finding(rule: Rule, location: SourceLocation, message: string, fix = LOAD_FIXES[rule]): Finding {
  const severity = SEVERITIES[rule];
  const isHabit = severity === 'warning' || rule === 'no-break-space';
  return { rule, severity, message, fix, location, habit: isHabit ? rule : undefined };
}

export function fromLoad({ rule, message, location }: Problem, failsLoad: boolean): Finding {
  const severity = failsLoad ? 'error' : Object.hasOwn(SEVERITIES, rule) ? SEVERITIES[rule as Rule] : 'warning';
  return { rule, severity, message, fix: LOAD_FIXES[rule], location };
}
