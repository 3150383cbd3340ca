import type { Decision } from './decision-path';
import { allNodes, type ForeachNode, type SqlNode, type SubstitutionNode, type TrimNode } from './nodes';
import type { Paste } from './substitution/guard';

/** Marks a `#{}` that reads a variable of one `<foreach>` iteration: `#{item.id}` becomes `#{__slot3:item.id}`. */
export const SLOT_MARK = '__slot';

interface Output {
  /** Called before text that is not blank, so that a waiting separator goes first. */
  announce(): void;
  append(text: string): void;
}

/** Builds the text that a call's decisions lead to, with MyBatis's spacing. */
export function layOut(nodes: readonly SqlNode[], decisions: readonly Decision[], paste?: Paste): string {
  const writer = new LayoutBuilder(decisions, paste);
  const parts: string[] = [];
  writer.list(nodes, {
    announce() {},
    append(text) {
      parts.push(text);
    },
  });
  return javaTrim(parts.join(' '));
}

class LayoutBuilder {
  #slotCount = 0;
  /** Each text around the first names of its `#{}`. A loop meets the same few in every round. */
  readonly #split = new Map<string, string[]>();
  #next = 0;
  /** The variables of the running `<foreach>` iterations. Undefined outside any. */
  #slots: Map<string, number> | undefined;

  constructor(
    private readonly decisions: readonly Decision[],
    private readonly paste: Paste | undefined,
  ) {}

  list(nodes: readonly SqlNode[], output: Output): void {
    for (const node of nodes) {
      if (node.kind === 'text') this.#text(node.text, output);
      else if (node.kind === 'substitution') this.#substitution(node, output);
      else if (node.kind === 'trim') this.#trim(node, output);
      else if (node.kind === 'foreach') this.#foreach(node, output);
      else if (node.kind === 'bind') this.#slots?.set(node.name, this.#slotCount++);
      else this.list(node.branches[Number(this.decisions[this.#next++])]?.body ?? node.otherwise ?? [], output);
    }
  }

  #text(text: string | undefined, output: Output, slots = this.#slots): void {
    if (text === undefined) return;
    if (!isBlank(text)) output.announce();
    output.append(this.#markSlots(text, slots));
  }

  #substitution({ texts, expressions, location }: SubstitutionNode, output: Output): void {
    const isBuilt: boolean[] = [];
    const values = expressions.map((_, i) => {
      isBuilt[i] = typeof this.decisions[this.#next] === 'symbol';
      if (isBuilt[i]) this.#next++;
      return String(this.decisions[this.#next++]);
    });
    if (!texts.every(isBlank) || !values.every(isBlank)) output.announce();
    let joined = '';
    for (const [i, text] of texts.entries()) {
      joined += text;
      const value = values[i];
      if (value !== undefined) joined += this.paste?.(value, expressions[i]!.text, location, isBuilt[i]!) ?? value;
    }
    output.append(this.#markSlots(joined, this.#slots));
  }

  #trim(node: TrimNode, output: Output): void {
    const parts: string[] = [];
    let started = false;
    this.list(node.body, {
      announce: () => {
        if (started) return;
        started = true;
        output.announce();
      },
      append: (text) => void parts.push(text),
    });
    if (!started) return output.append('');

    let content = javaTrim(parts.join(''));
    const has = (part: string, override: string): boolean => part.toUpperCase() === override;
    const head = node.prefixOverrides.find((override) => has(content.slice(0, override.length), override));
    const tail = node.suffixOverrides
      .map(javaTrim)
      .find((override) => has(content.slice(content.length - override.length), override));
    content = content.slice(javaTrim(head ?? '').length, content.length - (tail?.length ?? 0));
    if (node.prefix !== undefined) content = `${this.#markSlots(node.prefix, this.#slots)} ${content}`;
    if (node.suffix !== undefined) content = `${content} ${this.#markSlots(node.suffix, this.#slots)}`;
    output.append(content);
  }

  #foreach(node: ForeachNode, output: Output): void {
    const rounds = Number(this.decisions[this.#next++]);
    if (rounds === 0) return;
    const outer = this.#slots;
    const binds = allNodes(node.body).some(({ kind }) => kind === 'bind');
    let written = false;
    let announced = false;
    const round: Output = {
      announce: () => {
        if (announced) return;
        announced = true;
        this.#text(written ? (node.separator ?? '') : '', output, outer);
        output.announce();
        written = true;
      },
      append: (text) => output.append(text),
    };
    this.#text(node.open, output);
    for (let i = 0; i < rounds; i++) {
      announced = false;
      // Only a <bind> leaves a name behind that the next iteration must not see.
      if (i === 0 || binds || !this.#slots) this.#slots = new Map(outer);
      if (node.index !== undefined) this.#slots.set(node.index, this.#slotCount++);
      if (node.item !== undefined) this.#slots.set(node.item, this.#slotCount++);
      this.list(node.body, round);
    }
    this.#slots = outer;
    this.#text(node.close, output);
  }

  #markSlots(text: string, slots: ReadonlyMap<string, number> | undefined): string {
    if (!slots || !text.includes('#{')) return text;
    let parts = this.#split.get(text);
    if (!parts) this.#split.set(text, (parts = text.split(/(?<!\\)#\{\s*([^\s.,:[}]+)/)));
    let marked = parts[0]!;
    for (let i = 1; i < parts.length; i += 2) {
      const slot = slots.get(parts[i]!);
      marked += `#{${slot === undefined ? '' : `${SLOT_MARK}${slot}:`}${parts[i]}${parts[i + 1]}`;
    }
    return marked;
  }
}

/** Java's `trim`, which leaves a no-break or ideographic space alone. */
function javaTrim(text: string): string {
  let [start, end] = [0, text.length];
  while (start < end && text.charCodeAt(start) <= 32) start++;
  while (end > start && text.charCodeAt(end - 1) <= 32) end--;
  return text.slice(start, end);
}

function isBlank(text: string): boolean {
  return javaTrim(text) === '';
}
