import { once } from "node:events";
import { existsSync, readdirSync } from "node:fs";
import { createServer, type AddressInfo } from "node:net";
import { join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { audit } from "../../src/service/audit";
import { Parser } from "../../src/service/parser";
import { temporaryFolder } from "../support/folders";
import { serviceFor } from "./testing/projects";
import { LEXICAL, TOY_PROJECT } from "./toy";

const NODE = `"${process.execPath}"`;

function parser(command: string, more: { folder?: string; seconds?: number; signal?: AbortSignal } = {}) {
  return new Parser({ language: "js", command, folder: undefined, jobs: 2, seconds: 60, signal: undefined, ...more });
}

test.each([`${NODE} --check`, `${NODE} --check {}`, `${NODE} --check "{}"`])(
  "%s judges each text, and its complaint is kept",
  async (command) => {
    const node = parser(command);
    expect(await Promise.all(["f(1);\n", "f(1;\n"].map((text) => node.verdictOn(text, ".js")))).toEqual([
      { accepts: true },
      { accepts: false, complaint: expect.stringMatching(/^SyntaxError: missing \)/) },
    ]);
    expect(await node.notes()).toEqual([]);
  },
);

test("the file has the sample's extension, and neither that nor the text reaches the shell", async () => {
  const script = "console.error(process.argv[2], require('fs').readFileSync(0, 'utf8')); process.exit(1)";
  const folder = temporaryFolder({ "show.cjs": script });
  const text = "$(touch a) `touch b`; touch c";
  expect(await parser(`${NODE} show.cjs {}`, { folder }).verdictOn(text, ".x';touch d")).toEqual({
    accepts: false,
    complaint: `sample.xtouchd ${text}`,
  });
  expect(readdirSync(folder)).toEqual(["show.cjs"]);
});

test.each([
  ["exit 0", /accepts every sample, and nonsense too/],
  ["exit 1", /rejects every sample/],
])("a command that says the same of every text gets a note: %s", async (command, note) => {
  const constant = parser(command);
  await constant.verdictOn("f(1);\n", ".js");
  expect(await constant.notes()).toEqual([expect.stringMatching(note)]);
});

test("a working parser that finds nothing wrong gets no note", async () => {
  const node = parser(`${NODE} --check`);
  await node.verdictOn("f(1);\n", ".js");
  expect(await node.notes()).toEqual([]);
});

const onPosix = test.skipIf(process.platform === "win32");

onPosix("a missing program is an error, although a parser may reject a text with the same status", async () => {
  await expect(parser("no-such-parser").verdictOn("a", ".js")).rejects.toThrow(/could not be run.*no-such-parser/);
  expect(await parser("! grep -q . || exit 127").verdictOn("a", ".js")).toMatchObject({ accepts: false });
});

onPosix("a parser may end in a comment and have any time limit, but a crash is no verdict", async () => {
  expect(await parser("true # fine", { seconds: 1e9 }).verdictOn("a", ".js")).toEqual({ accepts: true });
  await expect(parser("kill -KILL $$").verdictOn("a", ".js")).rejects.toThrow("was ended by SIGKILL");
});

test("a parser that hangs is an error", async () => {
  const hanging = parser(`${NODE} -e "setInterval(() => {}, 1000)"`, { seconds: 0.05 });
  await expect(hanging.verdictOn("a", ".js")).rejects.toThrow("gave no answer within 0.05 s");
});

onPosix("cancelling ends the parser, and not only its shell", async () => {
  const server = createServer().listen(0, "127.0.0.1");
  await once(server, "listening");
  onTestFinished(() => void server.close());
  const { port } = server.address() as AddressInfo;
  const folder = temporaryFolder({ "hang.cjs": `require("net").connect(${port}, "127.0.0.1").resume();` });
  const controller = new AbortController();
  const verdict = parser(`${NODE} hang.cjs | cat`, { folder, signal: controller.signal }).verdictOn("a", ".js");
  const [connection] = await once(server, "connection");
  const closed = once(connection.resume(), "close");
  controller.abort();
  await expect(verdict).rejects.toMatchObject({ name: "AbortError" });
  await closed;
});

test.each([true, false])("audit runs a parser only in a trusted workspace: %s", async (trusted) => {
  const folder = temporaryFolder({ ...TOY_PROJECT, "a.toy": LEXICAL });
  const { languages } = await audit(serviceFor(folder, { trusted, parsers: { toy: "echo > ran" } }), []);
  expect([languages[0].groups.length, existsSync(join(folder, "ran"))]).toEqual([1, trusted]);
});
