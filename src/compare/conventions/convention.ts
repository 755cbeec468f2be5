import type { SelectorPair } from "../../core/finding";

/**
 * A difference between the editors that comes from how they name things, or from how much they try to tell, and not
 * from a misreading. Where both selectors match, the divergence is only one of naming.
 */
export interface Convention extends SelectorPair {
  /** A sentence for the hover. */
  readonly reason: string;
}
