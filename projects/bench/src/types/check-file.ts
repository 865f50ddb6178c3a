// Type-checks one file in a process of its own, so that every contestant meets a cold compiler.
import ts from 'typescript';

const [file = ''] = process.argv.slice(2);

function cpuTime(): number {
  const { user, system } = process.cpuUsage();
  return (user + system) / 1000;
}

const startedAt = cpuTime();
const program = ts.createProgram([file], {
  strict: true,
  skipLibCheck: true,
  target: ts.ScriptTarget.ES2022,
  module: ts.ModuleKind.Preserve,
  types: [],
});
program.getTypeChecker();
const boundAt = cpuTime();
const errors = program.getSemanticDiagnostics(program.getSourceFile(file));
const endedAt = cpuTime();

if (errors.length) throw new Error(ts.formatDiagnostics(errors, ts.createCompilerHost({})));
console.log(
  JSON.stringify({
    check: endedAt - boundAt,
    total: endedAt - startedAt,
    instantiations: program.getInstantiationCount(),
  }),
);
