import { Code, type SourceFile } from '../../codegen';
import { Unsupported } from '../../java-reader/body/tokens';
import type { JavaClass } from '../../java-reader/classes';
import { Excerpt } from '../../java-reader/excerpt';
import { mark, translateHandler } from '../../translator';
import type { Translation } from './translation';

/** A type handler's part of its entry in the `typeHandlers` option, or what kept it from being translated. */
export type TranslatedHandler =
  { readonly usesJson: boolean; entry(file: SourceFile): object } | { readonly fault: string; readonly source: string };

export function translatedHandler(handler: JavaClass, translation: Translation): TranslatedHandler {
  const { translator } = translation;
  try {
    const { readsNull, writesNull, usesJson, ...functions } = translateHandler(handler, translator);
    const members = Object.entries(functions).map(([name, code]) => {
      translator.define(handler, name, code);
      translation.prepare(mark('member', handler.binaryName, name));
      return name;
    });
    const entry = (file: SourceFile): object => ({
      readsNull: readsNull || undefined,
      writesNull: writesNull || undefined,
      ...Object.fromEntries(
        members.map((name) => [name, new Code(translation.link(mark('member', handler.binaryName, name), file))]),
      ),
    });
    return { usesJson, entry };
  } catch (error) {
    if (!(error instanceof Unsupported)) throw error;
    const { syntax } = handler;
    const source = new Excerpt(syntax.methods.map((method) => method.source).join('\n'));
    return { fault: error.message, source: translation.sourceOf(handler, { ...syntax, source }, error.message) };
  }
}
