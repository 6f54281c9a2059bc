/**
 * The command line. Run it as `deno task boolcav --help`, or install it with `deno install -g -A -n boolcav`.
 *
 * @module
 */

import { main } from "./cli/program.ts";

if (import.meta.main) await main(Deno.args);
