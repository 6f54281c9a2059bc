/** The base of every error that boolcav throws on purpose. The message gives the cause, then the fix. */
export class BoolcavError extends Error {
  /** What to do about it. */
  readonly fix: string;

  /** Joins two full sentences: what is wrong, and what to do. */
  constructor(problem: string, fix: string, options?: ErrorOptions) {
    super(`${problem} ${fix}`, options);
    this.name = new.target.name;
    this.fix = fix;
  }
}

/** A value, name or option that boolcav cannot accept. */
export class InputError extends BoolcavError {}

/** A valid job that is past a method's limit or the machine's memory. */
export class LimitError extends BoolcavError {}

/** The machine lacks something: a Rust toolchain, a Deno permission, a writable folder. */
export class SetupError extends BoolcavError {}

/** A fault in boolcav's own kernel. */
export class KernelError extends BoolcavError {}
