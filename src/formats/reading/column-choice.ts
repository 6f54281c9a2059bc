import { show, suggest } from "../../core/check.ts";
import type { ColumnRoles } from "../read-options.ts";
import { columnsNamed, keyOf, type Role } from "./column-names.ts";
import type { Layout } from "./header.ts";

/** Hands out a link list's columns, counted from 0, each to one role. */
export class ColumnChoice {
  /** The columns that the user's `columns` gives. */
  readonly chosen: Partial<Record<keyof ColumnRoles, number>> = {};
  readonly #taken = new Set<number>();

  constructor(readonly layout: Layout) {
    for (const [role, column] of Object.entries(layout.table.file.options.columns ?? {})) {
      if (column !== undefined && column !== false) {
        this.chosen[role as keyof ColumnRoles] = this.take(this.#find(role, column));
      }
    }
  }

  take(column: number): number {
    if (this.#taken.has(column)) {
      this.refuse(`Column ${column + 1} has two roles.`, "Give each role its own in `columns`.");
    }
    this.#taken.add(column);
    return column;
  }

  isFree(column: number): boolean {
    return !this.#taken.has(column);
  }

  /** The free columns whose names have this role. */
  named(role: Role): number[] {
    return columnsNamed(this.layout.names, role).filter((column) => this.isFree(column));
  }

  /** The one candidate, if there is any. */
  only(role: string, candidates: number[]): number | undefined {
    if (candidates.length <= 1) return candidates[0];
    const [first, second] = candidates.map((column) => this.nameOf(column));
    const fix = `Say which, as in \`columns: { ${role}: ${first === second ? candidates[0] + 1 : first} }\`.`;
    this.refuse(`Both ${first} and ${second} could be the ${role}.`, fix);
  }

  /** The sample's filled cells. */
  valuesOf(column: number): string[] {
    return this.layout.body.map(({ cells }) => cells[column]).filter(Boolean);
  }

  holdsOnly(column: number, form: RegExp | ((cell: string) => boolean)): boolean {
    const values = this.valuesOf(column);
    return values.length > 0 && values.every((cell) => form instanceof RegExp ? form.test(cell) : form(cell));
  }

  /** In quotes, for a message. */
  nameOf(column: number): string {
    return show(this.layout.names[column]);
  }

  refuse(problem: string, fix: string): never {
    const { table, header, firstLine } = this.layout;
    return table.file.fail(header?.line ?? firstLine, problem, fix);
  }

  #find(role: string, column: string | number): number {
    const { names, body } = this.layout;
    if (typeof column === "number") {
      const width = names.length || (body[0]?.cells.length ?? column);
      if (column > width) this.refuse(`There is no column ${column} for the ${role}.`, `Choose from 1 to ${width}.`);
      return column - 1;
    }
    const exact = [...names.keys()].filter((at) => names[at] === column);
    const matches = exact.length > 0 ? exact : [...names.keys()].filter((at) => keyOf(names[at]) === keyOf(column));
    return this.only(role, matches) ?? this.refuse(`There is no column ${show(column)}.`, suggest(column, names));
  }
}
