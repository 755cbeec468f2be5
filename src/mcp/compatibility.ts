// Where clients, and the models behind them, differ from what the SDK assumes. It holds for every tool alike.
import type { JSONRPCMessage, JSONRPCRequest, Tool } from "@modelcontextprotocol/sdk/types.js";
import { isDictionary } from "../core/plist";

/**
 * Models often fill each optional argument, with `null` or "" where they mean to give none. Taken at its word,
 * `{ path, text: "" }` would check an empty text in place of the file, and find nothing wrong.
 */
export function dropEmptyArguments({ method, params }: JSONRPCRequest): void {
  if (!params) return;
  const isEmpty = (value: unknown) => value === null || value === undefined || value === "";
  if (isEmpty(params.cursor)) delete params.cursor;
  if (method !== "tools/call") return;
  const given = params.arguments ?? {};
  if (isDictionary(given)) {
    params.arguments = Object.fromEntries(Object.entries(given).filter(([, value]) => !isEmpty(value)));
  }
}

/**
 * The SDK labels each schema as draft-07, which clients that know only 2020-12 refuse; older ones refuse that label in
 * turn. The tools' schemas mean the same in both dialects, so they name neither.
 */
export function dropSchemaDialects(message: JSONRPCMessage): void {
  if (!("result" in message)) return;
  for (const { inputSchema, outputSchema } of message.result.tools as Tool[]) {
    delete inputSchema.$schema;
    delete outputSchema?.$schema;
  }
}
