import { replaceTokens } from './tokens';

export type Variables = ReadonlyMap<string, string>;

const ENABLE_DEFAULTS = 'org.apache.ibatis.parsing.PropertyParser.enable-default-value';
const DEFAULT_SEPARATOR = 'org.apache.ibatis.parsing.PropertyParser.default-value-separator';

/**
 * Fills `${name}` from the configuration's properties, and `${name:default}` where they switch that on.
 * An unknown name stays as it is: in a mapper it is then a parameter of the call.
 */
export function fillVariables(text: string, variables: Variables): string {
  return replaceTokens(text, '${', (token) => {
    if (variables.get(ENABLE_DEFAULTS)?.toLowerCase() === 'true') {
      const separator = variables.get(DEFAULT_SEPARATOR) ?? ':';
      const at = token.indexOf(separator);
      if (at >= 0) return variables.get(token.slice(0, at)) ?? token.slice(at + separator.length);
    }
    return variables.get(token) ?? `\${${token}}`;
  });
}
