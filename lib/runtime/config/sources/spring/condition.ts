/** When Spring makes a bean, as its `@Profile` or `@ConditionalOnProperty` says. */
export interface Condition {
  /** An expression such as `prod & !eu`, or several of which one must hold. */
  readonly profile?: string | readonly string[];
  /** It must have `havingValue`, or with none, any value but `false`. */
  readonly property?: string;
  readonly havingValue?: string;
  /** The condition holds where the property is not set. */
  readonly matchIfMissing?: boolean;
}
