import assert from "node:assert/strict";
import type { BoolcavError } from "../../mod.ts";

export { assert };

/** Holds two numbers, or two lists of one length, to within `tolerance` of each other. NaN never passes. */
export function assertClose(
  actual: number | ArrayLike<number>,
  expected: number | ArrayLike<number>,
  tolerance: number,
  label = "value",
): void {
  const [got, wanted] = [actual, expected].map((side) => typeof side === "number" ? [side] : Array.from(side));
  assert.equal(got.length, wanted.length, `${label}: lengths differ`);
  got.forEach((value, index) =>
    assert.ok(
      Math.abs(value - wanted[index]) <= tolerance,
      `${label}[${index}] is ${value}, not within ${tolerance} of ${wanted[index]}`,
    )
  );
}

/** Requires that `work`, sync or async, throws this kind of error with a matching message. */
export async function assertRefused(
  work: () => unknown,
  kind: new (...args: never[]) => BoolcavError,
  message: RegExp,
): Promise<void> {
  await assert.rejects(async () => await work(), (error) => {
    assert.ok(error instanceof kind, `expected ${kind.name}, got ${error}`);
    assert.match(error.message, message);
    return true;
  });
}
