import { join } from "node:path";
import { afterAll, beforeAll, expect, test } from "vitest";
import { describeTier, sublimePackagesPath } from "../support/tiers";
import { type DesktopSession, NEEDS_STAND_IN, openDesktop } from "./clients";

/** The definition of `target` lies between the guillemets. */
const CASES = {
  "top.py":
    '«def target(\n    a={},\n):\n    s = """\nflush left\n"""\n# a comment\n    return {\n}»\n\n# next\ndef b(): pass\n',
  "method.py": "class A:\n«    def target(self):\n        pass»\n\n    def b(self):\n        pass\n",
  "class.py": "«class target:\n    def a(self):\n        pass»\nb = 1\n",
  "function.js": 'a();\n«export function target() {\nreturn "}" + /}/; // }\n}»\nfunction b() {}\n',
  "method.js": "class A {\n  a() {}\n«  target() {\n    b();\n  }»\n  c() {}\n}\n",
  "nested.js": "function a() {\n«  function target() {\n  }»\n  b();\n}\n",
  "arrow.js": "«const target = (a) =>\n  a + 1;»\nb();\n",
  "allman.c": "int a;\n«int target(void)\n{\n  return '}';\n}»\nint b(void) { return 0; }\n",
  "struct.c": "«struct target {\n  int a;\n};»\nint b;\n",
  "method.rb": "class A\n«  def target\n    if a\n      b\n    end\n  end»\n\n  def c; end\nend\n",
  "rescue.rb": "«def target\n  a { b }\nrescue C\n  d\nend»\ndef e; end\n",
  "names.py": "«def target():\n    pass»\nrequires = end = 1\n",
  "one-line.rb": "class A\n«  def target; end»\nend\n",
  "result.go": "package a\n«func target() interface{} {\n\treturn nil\n}»\nfunc b() {}\n",
  "impl.rs": "impl A {\n«    pub fn target<T>(a: T)\n    where\n        T: Copy,\n    {\n        b()\n    }»\n}\n",
  "function.lua": "«function target()\n  return {}\nend»\nb()\n",
};

describeTier([...NEEDS_STAND_IN, "sublime-packages"], "whole definitions in Sublime's own syntaxes", () => {
  let sublime: DesktopSession;
  beforeAll(async () => {
    const names = ["Python", "JavaScript", "C++", "Ruby", "Go", "Rust", "Lua", "Regular Expressions"];
    sublime = await openDesktop({
      shipped: Object.fromEntries(names.map((name) => [name, join(sublimePackagesPath, name)])),
      workspace: Object.fromEntries(Object.entries(CASES).map(([name, text]) => [name, text.replace(/[«»]/g, "")])),
      settings: { enabled_tools: ["set_function_content"] },
    });
  });
  afterAll(() => sublime.stop());

  test.each(Object.entries(CASES))("%s", async (file_path, text) => {
    const [before, content, after] = text.split(/[«»]/);
    expect(await sublime.call("get_function_content", { file_path, name: "target" })).toMatchObject({ content });
    const edit = { file_path, name: "target", new_text: "replaced" };
    expect(await sublime.call("set_function_content", edit)).toMatchObject({ saved: true });
    const saved = await sublime.call("get_file_content", { project_file: file_path, start_line_number: 1 });
    expect(saved.content).toBe(`${before}replaced${after}`);
  });
});
