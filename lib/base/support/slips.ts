/**
 * Words of property names that are one letter from another such word, as `rule` is from `role`. A name that has one
 * was probably meant as it is written.
 */
const LOOKALIKES = new Set(
  `accent accept access account actor adapt add adopt affect age alert alias align allot allow alter amount amt angel
  angle app apply area arena assent assert assess asset audio audit avg badge band bank bar base basic basis batch
  bath beach bench bin bind blank blind block board bold bond book boost boot bound brain branch brand breach bread
  break broad broker budget build built cable cache call can cancel cancer cap car card care career carrier cart
  carton case cash cast casual cat causal cause cell center centre chain chair chance change chapter charge chart
  charter chat check chick chief choice cid class clean clear click client clock clone close closet cloth cloud cnt
  coast coat code coin cold color colour comment commit compile complete compose compute con conf config confirm
  conform constant consul consult contact content contest context contract convent convert cord core corp cost count
  counter country county coupon course court cover craft crate cream create creator cron crop crowd crown cur curse
  cursor curve dairy data date day dead deal debit debt decline default defeat defect define del delay dep deploy
  depot dept depth des desc design desk detect device devise dial diary diff dir disc disk doc dose draft drift
  drive east edit emit end enter entity entry err event exact except excerpt exist exit expect expert expire expiry
  export extend extent extra face fact fail fair fall fare farm fax feat fee feed feet field file filed fill film
  filter find fine fire firm first flag flat fleet float flood floor flour flow fold food foot force forge fork form
  formal format forum found frame free from front fuel full fun fund gain game gate gen gid gold golf good grace
  grade grain grand grant graph gray great green greet grey grid group guest guide guild hall hand hard hash head
  heal heap heart heat held help hide hire hit hold hole home hook hose host hostel hotel hour house index inner
  input insert int intend intent intern invest invite issue item job key lab label labor labour lake land lane lang
  last lat late lead leaf league lean learn lease least leave left len lend level lever lib licence license life
  lift light like limit line link lint list live lng load loan loc local locale locate lock log logic login logo
  logon lon long look loop lose loss lost mail main major maker male mall man manage manager map margin mark marker
  market mask mass master match math matter max mayor meal mean meat medal media median medium member memo menu
  merge meta metal meter metre mile min mind mine mint mobile mod modal mode model module money month mood more most
  mount mouth move movie msg name need nest net new news next nick node none not note notice num number off offer
  office officer oid old opt order org other outer owner pace pack page paid pain paint pair panel paper par parent
  park parse part party pas pass past paste patch patent path patient pause pay pct peak peer per person phase phone
  photo phrase pic pick pid piece pin pine ping place plain plan plane planet plant plate play plot point police
  policy poll pool port pos pose post pre prefer press price pride prime print prior prize pro probe produce product
  profile profit project proof prop protect provide provider purse qty qualify quality quantity quest queue quiet
  quit quite quiz quota quote race rack radio rage rain range rank rant rate ratio read ready real realm reason
  recent record ref reflect refund reg region reject rel relate relay release remark remote remove rent rep repair
  repeat replay reply repo report req res resent reserve reset resolve resort resource rest result resume ret retail
  retain rev reverse review revise ride right ring rise risk road role roll room root round route router row rule
  run safe sale salt same sample save scale scan scene schema scheme scope score screen seal search season seat sec
  secret sector secure see seed select sell send sense sent seq serial series serve server service set setting sex
  shape shard share sheet shelf shell shift ship shirt shoe shop short shot show sid side sig sight sign signal
  simple single sink site size skill skin skip slice slide slot slow small snack sold solid sort sound source space
  span spare speed spend spent spin split sport spot spring sprint src stack staff stage stake stamp stand star
  start stat state static status steam steel step stick still stock stone stop store storey storm story str stream
  street string strip strong stub stuff style sub suit suite sum supply sync sys table tablet tag tail take talk
  tank tape task taste tax taxi team tel temp tenant term test text theme thing think thread threat tick ticker
  ticket tid tide tier tile time timer tip title token tone too tool top topic tot total tour tower town trace track
  tract trade trail train trait tree trend trial trim trip truck true trunk trust tube tune turn txt type uid unit
  unite unity until update url usage use user val valid value valve var vendor ver verse video view visa visit voice
  void vote wage wait walk wall want ward ware warm warn wash waste watch water wave weak week weight west while
  white whole wide width wife win wind wine wing wire wish wood word work world worth wrap write yard year zero zone
  zoom`.split(/\s+/),
);

const WORD = /\p{Lu}+(?!\p{Ll})|\p{Lu}?\p{Ll}+|\d+|[^_]/gu;

const wordsOf = (name: string): string[] => (name.match(WORD) ?? []).map((word) => word.toLowerCase());

/** A first underscore counts, since `_id` and `id` are often two properties. */
const lettersOf = (name: string): string => name.replace(/(?<=[^_])_+/g, '').toLowerCase();

/**
 * Whether `written` is far more likely a misspelling of `known` than another property beside it. It is in other capitals,
 * or in snake case, or has one wrong letter. Names that really stand side by side, such as `userId` and `userIds`, `id`
 * and `pid`, or `address1` and `address2`, are no slips.
 */
export function isSlipFor(written: string, known: string): boolean {
  // Most pairs end here, and a call may ask about many.
  if ((written.charCodeAt(0) | 32) !== (known.charCodeAt(0) | 32) || written === known) return false;
  const difference = Math.abs(written.length - known.length);
  if (difference > 1 && (difference > 8 || written.includes('_') === known.includes('_'))) return false;
  if (!written.includes('_') && !known.includes('_') && !isWithinOneEdit(written, known)) return false;
  if (lettersOf(written) === lettersOf(known)) return true;
  const [words, knownWords] = [wordsOf(written), wordsOf(known)];
  const at = words.findIndex((word, i) => word !== knownWords[i]);
  // `usrname` has lost a capital too. A word of one letter, as in `valueA`, is never lost by a slip.
  if (words.length < knownWords.length && written.length > 5 && knownWords.every((word) => word.length > 1))
    return isMisspelling(lettersOf(written), lettersOf(known));
  if (at < 0 || words.length !== knownWords.length) return false;
  return words.every((word, i) => i === at || word === knownWords[i]) && isMisspelling(words[at]!, knownWords[at]!);
}

/** In any capitals. A swap of neighbours is one edit. */
function isWithinOneEdit(first: string, second: string): boolean {
  const [a, b] = [first.toLowerCase(), second.toLowerCase()];
  let [start, endOfA, endOfB] = [0, a.length, b.length];
  while (start < endOfA && a[start] === b[start]) start++;
  while (endOfA > start && endOfB > start && a[endOfA - 1] === b[endOfB - 1])
    [endOfA, endOfB] = [endOfA - 1, endOfB - 1];
  const width = Math.max(endOfA, endOfB) - start;
  return width <= 1 || (width === 2 && endOfA === endOfB && a[start] === b[start + 1] && a[start + 1] === b[start]);
}

function isMisspelling(word: string, known: string): boolean {
  // One letter tells abbreviations apart, such as the pinyin initials `djrq` and `djrx`.
  if (word[0] !== known[0] || !/[aeiou]/.test(known) || !/^[a-z]+$/.test(word + known)) return false;
  if (isLookalike(word) || isInflection(word, known) || isInflection(known, word)) return false;
  let at = 0;
  while (at < word.length && word[at] === known[at]) at++;
  const [rest, knownRest] = [word.slice(at), known.slice(at)];
  const isSwapped = rest[0] === knownRest[1] && rest[1] === knownRest[0] && rest.slice(2) === knownRest.slice(2);
  const isAdded = rest.slice(1) === knownRest;
  if (isSwapped || (isAdded && word[at] === word[at - 1])) return true;
  if (known.length < 4) return false;
  return isAdded || rest === knownRest.slice(1) || (known.length > 4 && rest.slice(1) === knownRest.slice(1));
}

function isLookalike(word: string): boolean {
  return [word, word.replace(/s$/, ''), word.replace(/e[dr]$/, ''), word.replace(/e[dr]$/, 'e')].some((stem) =>
    LOOKALIKES.has(stem),
  );
}

/** `names` of `name`, and `created` or `creater` of `create`. `status` and `address` are no plurals. */
function isInflection(word: string, stem: string): boolean {
  // A `payer` and a `payee`, or an `employer` and an `employee`, are two parties.
  if (word.endsWith('ee') && stem === `${word.slice(0, -1)}r`) return true;
  if (/e[drs]$/.test(word) && /e[drs]?$/.test(stem) && word.slice(0, -1) === stem.replace(/[drs]$/, '')) return true;
  return word === `${stem}s` && !/(?:ss|tus)$/.test(word);
}
