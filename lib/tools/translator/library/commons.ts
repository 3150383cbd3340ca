import { dottedName, type NodeOf } from '../../java-reader/syntax';
import type { MethodContext } from '../method-context';

const LANG = 'org.apache.commons.lang3';
/** `containsAny` is not among them, since StringUtils takes a lone text for a list of characters. */
const MOVED = /^((equals|startsWith|endsWith)(Any)?|contains|indexOf|lastIndexOf|replace|remove(Start|End)?)$/;

/**
 * In commons-lang 3.18, methods of StringUtils moved to `Strings.CS`, and those that ignore case to `Strings.CI`. This
 * gives such a call in its older spelling, and any other as it is.
 */
export function asStringUtils(call: NodeOf<'call'>, { types, owner, variables }: MethodContext): NodeOf<'call'> {
  const { target, name } = call;
  if (target?.kind !== 'field' || !/^C[SI]$/.test(target.name) || !MOVED.test(name)) return call;
  const holder = dottedName(target.target);
  if (holder === undefined || variables.has(holder) || !types.classes.means(holder, owner, `${LANG}.Strings`))
    return call;
  return {
    ...call,
    target: { kind: 'name', name: `${LANG}.StringUtils` },
    name: target.name === 'CI' ? `${name}IgnoreCase` : name,
  };
}
