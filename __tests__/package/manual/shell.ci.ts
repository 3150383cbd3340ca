// These start many processes, so .ci/run runs them and `npm test` does not.
import { MAIN } from '../../support/command';
import { pagesWith, read, ROOT, samplesIn, type Sample } from './pages';
import { expectNoServer, projectOf, runIn } from './project';

describe('shell samples run', () => {
  const { name, version, scripts, devDependencies, peerDependencies } = JSON.parse(read('package.json'));

  // .ci/run itself installs the package and runs the main scripts. Here, what npm is asked for must only exist.
  const COMMANDS = `
    known() { [[ " $2 " == *" $1 "* ]] || { echo "Not known: $1" >&2; return 1; }; }
    npm() {
      case $1 in
        install) for word in "\${@:2}"; do [[ $word == -* ]] || known "\${word%@[0-9]*}" "$PACKAGES"; done ;;
        run) known "$2" "$SCRIPTS" ;;
        *) known "$1" "pack $SCRIPTS" ;;
      esac
    }
    docker() { test "$1" = compose -a -f "$ROOT/compose.yaml"; }
    npx() { if [ "$1" = batisjs ]; then node "$MAIN" "\${@:2}"; else "$ROOT/node_modules/.bin/$1" "\${@:2}"; fi; }`;
  const variables = {
    ROOT,
    MAIN,
    PACKAGES: [`./${name}-${version}.tgz`, ...Object.keys({ ...devDependencies, ...peerDependencies })].join(' '),
    SCRIPTS: Object.keys(scripts).join(' '),
  };
  const isShell = ({ language }: Sample) => language === 'sh';

  test.each(pagesWith(isShell))('%s', (page) => {
    const samples = samplesIn(page);
    const script = samples.filter(isShell).flatMap(({ code }) => code);
    if (/\b(npx|node) /.test(script.join(''))) script.forEach(expectNoServer);
    runIn(projectOf(samples), 'bash', ['--norc', '-ec', [COMMANDS, ...script].join('\n')], variables);
  });

  test.each(['npx batisjs check --no-such-flag', 'npm run no-such-script', 'npm install no-such-package tsx'])(
    'and `%s` would fail',
    (command) => {
      expect(() => runIn(projectOf([]), 'bash', ['--norc', '-ec', `${COMMANDS}\n${command}`], variables)).toThrow(
        'ended with',
      );
    },
  );
});
