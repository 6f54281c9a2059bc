import { VERSION } from "../../src/core/version.ts";
import { Command, CommanderError } from "../../src/deps/commander.ts";
import { EXIT_CODES, exitCodeOf } from "../../src/experiment/exit-codes.ts";
import { addBuild } from "./build.ts";
import { printError } from "./output.ts";

/** Commands are added with `program.command`, so that they inherit its handling of errors and help. */
export function createProgram(): Command {
  const program = new Command("boolcav")
    .description("Simulation and cavity theory for sparse, noisy Boolean networks.")
    .version(VERSION)
    .exitOverride()
    .configureOutput({ outputError: () => {} });
  addBuild(program);
  return program;
}

/** Runs one command. An action fails by throwing, or by setting `Deno.exitCode`. */
export async function main(args: readonly string[]): Promise<void> {
  try {
    await createProgram().parseAsync(args, { from: "user" });
  } catch (error) {
    const isUsage = error instanceof CommanderError;
    if (isUsage && error.exitCode === 0) return;
    Deno.exitCode = isUsage ? EXIT_CODES.input : exitCodeOf(error);
    if (!isUsage || error.code !== "commander.help") printError(error, Deno.exitCode, args.includes("--json"));
  }
}
