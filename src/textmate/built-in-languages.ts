import type { LanguageContribution } from "./catalog";

interface BuiltInLanguage extends LanguageContribution {
  /** The name in the tm-grammars package, where it is not the id. */
  readonly grammar?: string;
}

function language(id: string, extensions: string, rest: Omit<BuiltInLanguage, "id"> = {}): BuiltInLanguage {
  return { id, extensions: extensions.match(/\S+/g)?.map((extension) => `.${extension}`), ...rest };
}

const interpreter = (names: string) => String.raw`^#!.*\b(${names})\b`;

/**
 * The files of the languages that VS Code ships with, for when there is no VS Code to ask, and of a few others whose
 * names in the tm-grammars package are not their extensions.
 */
export const BUILT_IN_LANGUAGES: readonly BuiltInLanguage[] = [
  language("bat", "bat cmd"),
  language("bibtex", "bib"),
  language("blade", "blade.php"),
  language("c", "c i"),
  language("clojure", "clj cljs cljc cljx clojure edn"),
  language("coffeescript", "coffee cson iced", { grammar: "coffee" }),
  language("cpp", "cpp cppm cc cxx c++ hpp hh hxx h++ h ii ino inl ipp ixx tpp txx hpp.in h.in"),
  language("crystal", "cr"),
  language("csharp", "cs csx cake"),
  language("css", "css"),
  language("dart", "dart"),
  language("diff", "diff patch rej"),
  language("dockerfile", "dockerfile containerfile", {
    grammar: "docker",
    filenames: ["Dockerfile", "Containerfile"],
    filenamePatterns: ["Dockerfile.*", "Containerfile.*"],
  }),
  language("dotenv", "env", { filenamePatterns: [".env.*"] }),
  language("elixir", "ex exs"),
  language("erlang", "erl hrl escript"),
  language("fsharp", "fs fsi fsx fsscript"),
  language("git-commit", "", { filenames: ["COMMIT_EDITMSG", "MERGE_MSG"] }),
  language("git-rebase", "", { filenames: ["git-rebase-todo"] }),
  language("go", "go"),
  language("groovy", "groovy gvy gradle jenkinsfile", {
    filenamePatterns: ["Jenkinsfile*"],
    firstLine: interpreter("groovy"),
  }),
  language("handlebars", "handlebars hbs hjs"),
  language("hlsl", "hlsl hlsli fx fxh vsh psh cginc compute"),
  language("html", "html htm shtml xhtml xht jsp asp aspx ejs rhtml", { grammar: "html-derivative" }),
  language("ini", "ini"),
  language("jade", "pug jade", { grammar: "pug" }),
  language("java", "java jav"),
  language("javascript", "js es6 mjs cjs pac", { filenames: ["jakefile"], firstLine: interpreter("node|nodejs") }),
  language("javascriptreact", "jsx", { grammar: "jsx" }),
  language("json", "json webmanifest js.map css.map ts.map har jsonld geojson ipynb", { filenames: ["composer.lock"] }),
  language("jsonc", "jsonc code-workspace eslintrc eslintrc.json jshintrc swcrc babelrc", {
    filenames: ["tsconfig.json", "jsconfig.json", "settings.json", "launch.json", "tasks.json", "devcontainer.json"],
    filenamePatterns: ["tsconfig.*.json", "jsconfig.*.json"],
  }),
  language("jsonl", "jsonl ndjson"),
  language("julia", "jl", { firstLine: interpreter("julia") }),
  language("latex", "tex ltx ctx"),
  language("less", "less"),
  language("log", "log"),
  language("lua", "lua"),
  language("makefile", "mak mk", {
    grammar: "make",
    filenames: ["Makefile", "GNUmakefile", "OCamlMakefile"],
    firstLine: interpreter("make"),
  }),
  language("markdown", "md mkd mkdn mdwn mdown markdown markdn mdtxt mdtext"),
  language("objective-c", "m"),
  language("objective-cpp", "mm"),
  language("ocaml", "ml mli"),
  language("pascal", "pas dpr"),
  language("perl", "pl pm pod t psgi", { firstLine: interpreter("perl") }),
  language("php", "php php4 php5 phtml ctp", { firstLine: interpreter("php") }),
  language("postcss", "pcss postcss"),
  language("powershell", "ps1 psm1 psd1 pssc psrc", { firstLine: interpreter("pwsh") }),
  language("properties", "properties conf cfg gitattributes gitconfig gitmodules editorconfig npmrc", {
    grammar: "ini",
  }),
  language("python", "py rpy pyw cpy gyp gypi pyi ipy pyt", {
    filenames: ["SConstruct", "SConscript"],
    firstLine: interpreter("python[0-9.-]*"),
  }),
  language("r", "r rhistory rprofile rt"),
  language("raku", "raku rakumod rakutest p6 pl6 pm6"),
  language("razor", "cshtml razor"),
  language("restructuredtext", "rst", { grammar: "rst" }),
  language("ruby", "rb rbx rjs gemspec rake ru podspec rbi", {
    filenames: ["Rakefile", "Gemfile", "Guardfile", "Podfile", "Capfile", "Vagrantfile", "Brewfile", "Fastfile"],
    firstLine: interpreter("ruby"),
  }),
  language("rust", "rs"),
  language("scala", "scala sbt sc"),
  language("scss", "scss"),
  language("shaderlab", "shader"),
  language("shellscript", "sh bash bashrc bash_aliases bash_profile bash_login ebuild profile zsh zshrc zprofile ksh", {
    filenames: ["APKBUILD", "PKGBUILD", ".envrc"],
    firstLine: interpreter("bash|zsh|sh|ksh|mksh|ash|dash|yash|csh|tcsh"),
  }),
  language("solidity", "sol"),
  language("sql", "sql dsql"),
  language("swift", "swift"),
  language("tex", "sty cls bbx cbx"),
  language("typescript", "ts cts mts", { firstLine: interpreter("deno|bun|ts-node") }),
  language("typescriptreact", "tsx", { grammar: "tsx" }),
  language("vb", "vb brs vbs bas vba"),
  language("xml", "xml xsd atom csproj dtd fsproj nuspec opml proj props rdf rss svg targets vcxproj wsdl xaml xlf", {
    firstLine: String.raw`<\?xml|<svg`,
  }),
  language("xsl", "xsl xslt"),
  language("yaml", "yaml yml eyaml cff yaml-tmlanguage", { firstLine: "^#cloud-config" }),
];
