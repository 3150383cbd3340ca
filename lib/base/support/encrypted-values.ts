/** The marks of jasypt and dynamic-datasource, of Spring Cloud, and of MyBatis-Plus. */
const FORMS: readonly (readonly [RegExp, string])[] = [
  [/(?:^|[=:/])ENC\(.+\)/s, 'ENC(…)'],
  [/^\{cipher\}/, '{cipher}…'],
  [/^mpw:/, 'mpw:…'],
];

/** The form of a configuration value that a Java library would decrypt. It is safe to show. */
export function encryptionOf(value: string): string | undefined {
  return FORMS.find(([pattern]) => pattern.test(value.trim()))?.[1];
}
