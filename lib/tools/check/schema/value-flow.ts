import type { Word } from '../../../sql/reader/words';

/** The functions whose result has the type of their arguments. */
const PASSES_TYPE = /^(?:coalesce|ifnull|nullif|if|iif|greatest|least|sum|avg|min|max|abs|round|truncate|mod)$/;
/** A parenthesis after one of these only groups. */
const BEFORE_GROUP = /^(?:[^\w]|select|distinct|then|else|)$/;
const STARTS_VALUE = /^(?:,|select|then|else)$/;
/** What follows one of these is tested or joined as text, and its type goes no further. */
const ENDS_FLOW = /^(?:[=<>|]|case|when|from|where|on|having|by|limit|offset|like|ilike|in|between)$/;

/** Whether an expression's type follows that of a `?` in it, as in `price * ?`. Only the call knows it then. */
export function takesTypeFromValue(words: readonly Word[]): boolean {
  const reachesTop = (from: number): boolean => {
    let isStarted = false;
    for (let at = from - 1; at >= 0; at--) {
      const { key, depth } = words[at]!;
      if (depth < words[from]!.depth) {
        const before = words[at - 1]?.key ?? '';
        return PASSES_TYPE.test(before) ? reachesTop(at - 1) : BEFORE_GROUP.test(before) && reachesTop(at);
      }
      if (isStarted || depth > words[from]!.depth) continue;
      if (ENDS_FLOW.test(key)) return false;
      isStarted = STARTS_VALUE.test(key);
    }
    return true;
  };
  return words.some(({ kind }, at) => kind === 'placeholder' && words[at + 1]?.key !== ':' && reachesTop(at));
}
