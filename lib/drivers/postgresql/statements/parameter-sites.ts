import { POSTGRESQL_SYNTAX } from '../../../sql/dialects/postgresql';
import { wordsOf } from '../../../sql/reader/words';
import { ARITHMETIC, calculatedWords } from './calculated';

/** Where a placeholder stands in a statement. */
export interface ParameterSite {
  /** In characters from 1, as the server counts in an error. */
  readonly position: number;
  /** Equal for placeholders in like positions, such as the items of a list and the iterations of a `<foreach>`. */
  readonly context: string;
  /** It is the whole of what a column is set to. */
  readonly stored: boolean;
  /** It is an operand of arithmetic, or of a function such as `round`. */
  readonly calculated: boolean;
}

/** A clause, or a parenthesis within one, whose items commas divide. */
interface List {
  /** The clause's keyword, or the words before the parenthesis, such as `id in`. */
  owner: string;
  item: number;
}

const CLAUSES = new Set(['select', 'from', 'where', 'set', 'values', 'on', 'returning']);

/** By parameter number, from 0. */
export function sitesOf(sql: string): ParameterSite[] {
  const words = wordsOf(sql, POSTGRESQL_SYNTAX);
  const textAt = (at: number): string => {
    const { kind, key, text = '' } = words[at] ?? {};
    return kind === 'numbered' ? '?' : key || text;
  };
  const isCalculated = calculatedWords(words.map((_, at) => textAt(at)));
  const sites: ParameterSite[] = [];
  const lists: List[] = [{ owner: '', item: 0 }];
  let [offset, position] = [0, 1];
  words.forEach(({ kind, key, start }, at) => {
    const list = lists.at(-1)!;
    const [before, after] = [textAt(at - 1), textAt(at + 1)];
    const isRepeated = /(?:^values| in| array)$/.test(list.owner);
    if (CLAUSES.has(key)) lists[lists.length - 1] = { owner: key, item: 0 };
    else if (key === '(' || key === '[') {
      lists.push({
        owner: isRepeated && /^(?:[,(]|values)$/.test(before) ? 'row' : `${textAt(at - 2)} ${before}`,
        item: 0,
      });
    } else if ((key === ')' || key === ']') && lists.length > 1) lists.pop();
    else if (key === ',' && !isRepeated) list.item++;
    if (kind !== 'numbered') return;

    const isItem = lists.length > 1 && /^[([,]$/.test(before) && /^[)\],]$/.test(after);
    const isBranch = /^(?:then|else)$/.test(before) && /^(?:when|else|end)$/.test(after);
    const isPaired = [-1, 1].some((step) => ARITHMETIC.test(textAt(at + step)) && textAt(at + 2 * step) === '?');
    const role = isItem ? 'item' : isBranch ? 'branch' : isPaired ? 'operand' : undefined;
    const neighbours = role ?? [-3, -2, -1, 1, 2].map((step) => textAt(at + step)).join(' ');
    const isAssigned = list.owner === 'set' && before === '=' && /^(?:,|where|from|returning|)$/.test(after);
    const isInserted = isItem && lists.length === 2 && lists[0]!.owner === 'values' && words[0]!.key === 'insert';
    position += [...sql.slice(offset, start)].length;
    offset = start;
    sites[Number(key.slice(1)) - 1] ??= {
      position,
      context: `${lists.map(({ owner, item }) => `${owner} ${item}`).join()} ${neighbours} ${isCalculated(at)}`,
      stored: isAssigned || isInserted,
      calculated: isCalculated(at),
    };
  });
  return sites;
}
