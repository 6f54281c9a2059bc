/** Runs `work` with `BOOLCAV_SIMD` set to `name`, and then puts the variable back. */
export async function withInstructionSet<Result>(name: string, work: () => Promise<Result>): Promise<Result> {
  const before = Deno.env.get("BOOLCAV_SIMD") ?? "";
  Deno.env.set("BOOLCAV_SIMD", name);
  try {
    return await work();
  } finally {
    Deno.env.set("BOOLCAV_SIMD", before);
  }
}
