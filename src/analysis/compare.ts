import { checkOptions } from "../core/check.ts";
import { InputError } from "../core/errors.ts";
import { checkErrors, type StandardErrors } from "./errors.ts";
import { standardErrorsOf } from "./sampling-errors.ts";
import { checkSameLength, checkSample, rootMeanSquare } from "./values.ts";

/** How far two arrays are apart. */
export interface Comparison {
  /** The root mean square of the differences. */
  rms: number;
  /** The size of the largest difference. */
  maxError: number;
  /** The first index at which the difference is largest. */
  maxIndex: number;
  /** The RMS that sampling noise alone would give. NaN where the noise is not known. */
  noise: number;
  /** The RMS that noise leaves unexplained: √(rms² − noise²), or 0 if that is not real. NaN if `noise` is. */
  excess: number;
  /** The largest difference in units of its own standard error. NaN if `noise` is. */
  maxScore: number;
}

/** What {@link compare} takes. */
export interface CompareOptions {
  /** The standard errors of the differences, in place of those that the arrays carry. 0 says that both are exact. */
  errors?: StandardErrors;
}

/**
 * Compares two arrays of finite numbers, of one length, entry by entry.
 *
 * An array straight from `monteCarlo` carries its standard errors, and a copy of it does not. If one array carries
 * errors, the other counts as exact; if both do, they count as independent; if neither does, `noise` is NaN.
 *
 * @example
 * ```ts
 * import { compare } from "../../mod.ts";
 *
 * const { rms, maxIndex, noise } = compare([0.5, 0.25], [0.5, 0.75], { errors: 0.1 });
 * console.log(rms.toFixed(3), maxIndex, noise); // 0.354 1 0.1
 * ```
 */
export function compare(a: ArrayLike<number>, b: ArrayLike<number>, options: CompareOptions = {}): Comparison {
  checkOptions("compare", options, ["errors"]);
  if ([a, b].some((side) => side instanceof Object && "steps" in side)) {
    throw new InputError("compare takes arrays, not a solver's whole result.", "Pass its at(time) or its mean().");
  }
  const [first, second] = [checkSample("a", a), checkSample("b", b)];
  checkSameLength("a", first.length, "b", second.length);
  const gaps = first.map((value, index) => Math.abs(value - second[index]));
  const maxIndex = gaps.reduce((best, gap, index) => gap > gaps[best] ? index : best, 0);
  const rms = rootMeanSquare(gaps);
  const errors = checkErrors("errors", options.errors ?? carriedErrors(a, b), "a", gaps.length);
  const noise = rootMeanSquare(errors);
  const excess = Math.sqrt(Math.max(0, rms - noise)) * Math.sqrt(rms + noise);
  const scores = gaps.map((gap, index) => gap === 0 && errors[index] === 0 ? 0 : gap / errors[index]);
  const maxScore = scores.reduce((largest, score) => Math.max(largest, score));
  return { rms, maxError: gaps[maxIndex], maxIndex, noise, excess, maxScore };
}

function carriedErrors(a: ArrayLike<number>, b: ArrayLike<number>): StandardErrors {
  const [first, second] = [standardErrorsOf(a), standardErrorsOf(b)];
  return first && second ? first.map((error, index) => Math.hypot(error, second[index])) : first ?? second ?? NaN;
}
