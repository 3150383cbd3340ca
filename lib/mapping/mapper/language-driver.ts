import type { ProviderContext } from './definitions';

/** Stands in for a Java LanguageDriver: it turns a statement's own language into MyBatis's. */
export interface LanguageDriver {
  /**
   * Takes the statement's text with its includes expanded, or a `<script>` when it holds elements. Gives SQL with
   * `#{}` or a `<script>`: once, or from a function that each call's parameter is passed to.
   */
  compile(script: string, context: ProviderContext): string | ((parameter: unknown) => string);
}
