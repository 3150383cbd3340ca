/**
 * Words of property names that are one letter from another such word, as `rule` is from `role`. A name that has one
 * was probably meant as it is written.
 */
const LOOKALIKES = new Set(
  `accent accept access account actor adapt adopt affect alert alias align allot allow alter amount angel angle apply area
  arena assent assert assess asset audio audit badge band bank base basic basis batch bath beach bench bind blank blind
  block board bold bond book boost boot bound brain branch brand breach bread break broad broker budget build built cable
  cache call cancel cancer card care career carrier cart carton case cash cast casual causal cause cell center centre chain
  chair chance change chapter charge chart charter chat check chick chief choice class clean clear click client clock clone
  close closet cloth cloud coast coat code coin cold color colour comment commit compile complete compose compute conf
  config confirm conform constant consul consult contact content contest context contract convent convert cord core corp cost
  count counter country county coupon course court cover craft crate cream create creator cron crop crowd crown curse cursor
  curve dairy data date dead deal debit debt decline default defeat defect define delay deploy dept depot depth desc design
  desk detect device devise dial diary diff disc disk dose draft drift drive east edit emit enter entity entry event exact
  except excerpt exist exit expect expert expire expiry export extend extent extra face fact fail fair fall fare farm feat feed
  feet field file filed fill film filter find fine fire firm first flag flat fleet float flood floor flour flow fold food
  foot force forge fork form formal format forum found frame free from front fuel full fund gain game gate gold golf good
  grace grade grain grand grant graph gray great green greet grey grid group guest guide guild hall hand hard hash head heal
  heap heart heat held help hide hire hold hole home hook hose host hotel hostel hour house index inner input insert intend
  intent intern invest invite issue item label labor labour lake land lane lang last late lead leaf league lean learn lease
  least leave left lend level lever licence license life lift light like limit line link lint list live load loan local
  locale locate lock logic login logo logon long look loop lose loss lost mail main major maker male mall manage manager
  margin mark marker market mask mass master match math matter mayor meal mean meat medal media median medium member memo menu
  merge meta metal meter metre mile mind mine mint mobile modal mode model module money month mood more most mount mouth
  move movie name need nest news next nick node none note notice number offer office officer order other outer owner pace pack
  page paid pain paint pair panel paper parent park parse part party pass past paste patch patent path patient pause peak
  peer person phase phone photo phrase pick piece pine ping place plain plan plane planet plant plate play plot point police
  policy poll pool port pose post prefer press price pride prime print prior prize probe produce product profile profit
  project proof prop protect provide provider purse quality quantity quest queue quiet quit quite quiz quota quote race rack
  radio rage rain range rank rant rate ratio read ready real realm reason recent record reflect refund region reject relate
  relay release remark remote remove rent repair repeat replay reply repo report reserve reset resent resolve resort resource
  rest result resume retail retain reverse review revise ride right ring rise risk road role roll room root round route
  router rule safe sale salt same sample save scale scan scene schema scheme scope score screen seal search season seat
  secret sector secure seed select sell send sense sent serial series serve server service setting shape shard share sheet shelf
  shell shift ship shirt shoe shop short shot show side sight sign signal simple single sink site size skill skin skip slice
  slide slot slow small snack sold solid sort sound source space span spare speed spend spent spin split sport spot spring
  sprint stack staff stage stake stamp stand star start stat state static status steam steel step stick still stock stone
  stop store storey storm story stream street string strip strong stub stuff style suit suite supply sync table tablet tail
  take talk tank tape task taste taxi team temp tenant term test text theme thing think thread threat tick ticker ticket
  tide tier tile time timer title token tone tool topic total tour tower town trace track tract trade trail train trait
  tree trend trial trim trip truck true trunk trust tube tune turn type unit unite unity until update usage user valid value
  valve vendor verse video view visa visit voice void vote wage wait walk wall want ward ware warm warn wash waste watch
  water wave weak week weight west while white whole wide width wife wind wine wing wire wish wood word work world worth
  wrap write yard year zero zone zoom`.split(/\s+/),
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
  if (lettersOf(written) === lettersOf(known)) return true;
  const [words, knownWords] = [wordsOf(written), wordsOf(known)];
  const at = words.findIndex((word, i) => word !== knownWords[i]);
  if (at < 0 || words.length !== knownWords.length) return false;
  return words.every((word, i) => i === at || word === knownWords[i]) && isMisspelling(words[at]!, knownWords[at]!);
}

function isMisspelling(word: string, known: string): boolean {
  // One letter tells abbreviations apart: `lat` and `lot`, or the pinyin initials `djrq` and `djrx`.
  if (word[0] !== known[0] || known.length < 4 || !/[aeiou]/.test(known) || !/^[a-z]+$/.test(word + known))
    return false;
  if (isLookalike(word) || isInflection(word, known) || isInflection(known, word)) return false;
  let at = 0;
  while (word[at] === known[at]) at++;
  const [rest, knownRest] = [word.slice(at), known.slice(at)];
  if (rest.slice(1) === knownRest || rest === knownRest.slice(1)) return true;
  if (rest[0] === knownRest[1] && rest[1] === knownRest[0] && rest.slice(2) === knownRest.slice(2)) return true;
  return known.length > 4 && rest.slice(1) === knownRest.slice(1);
}

function isLookalike(word: string): boolean {
  return [word, word.replace(/s$/, ''), word.replace(/e[dr]$/, ''), word.replace(/e[dr]$/, 'e')].some((stem) =>
    LOOKALIKES.has(stem),
  );
}

/** `names` of `name`, and `created` or `creater` of `create`. `status` and `address` are no plurals. */
function isInflection(word: string, stem: string): boolean {
  if (/e[drs]$/.test(word) && /e[drs]?$/.test(stem) && word.slice(0, -1) === stem.replace(/[drs]$/, '')) return true;
  return word === `${stem}s` && !/(?:ss|tus)$/.test(word);
}
