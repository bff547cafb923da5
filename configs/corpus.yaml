# The shipped repository model's training data and settings. docs/corpus.md explains each key.
years: 5
folds: 5
seed: 0
correlation_threshold: 0.98
selectors: null
votes_needed: 1
learners: [logistic_regression, lightgbm, mlp, rnn, lstm]
# Most signals of a change only predict where blame will fall. These also predict the faults that
# developers name, and size does so best. docs/benchmarks/repositories.md has the figures.
changes:
  data:
    metrics:
      - lines_added
      - all_code_added
      - branches_added
      - is_fix
      - fix_exposure
      - line_fixes
      - repository_fix_share
      - repository_recent_fix_share
      - repository_blamed_share
  select: {votes_needed: 0}
  learners:
    lightgbm: {enabled: false}
    mlp: {enabled: false}
  stack: {size_share: 0.5}
experiment: faultcast-corpus
run:
  jobs: null
  scheduler: null

# These were set aside before any tuning. Only the `validate` stage reads them.
held_out:
  - url: https://github.com/aio-libs/aiohttp
    commit: 495e778360d1924da63e16dba0f0d76baf56a56a
  - url: https://github.com/cli/cli
    commit: 44ee17760709bedf1cad7e452e61751489b81a33
  - url: https://github.com/doctrine/dbal
    commit: afcd62473459a3eab92c684ed60d5c4bf42c6164
  - url: https://github.com/dotnet/BenchmarkDotNet
    commit: 5995bf68f9ae7864ec12916c7b426b02759d1ad5
  - url: https://github.com/libgit2/libgit2
    commit: 0551dfd4ad989b6a3d5683c0d4cf326c6efef929
  - url: https://github.com/pgjdbc/pgjdbc
    commit: 3a699d57d957ca0c2b86e619d001a8763a130027
  - url: https://github.com/puma/puma
    commit: ff2e2126ee2f0f97e21c57ce1967afde1b6f05a1
  - url: https://github.com/rust-lang/rustup
    commit: 0878429a3d0868928cb57085332854e183f9fcfe
  - url: https://github.com/sveltejs/kit
    commit: aa810a04146b98b77592f7b384347140d29ff599
  - url: https://github.com/typeorm/typeorm
    commit: 281bfba42a5813b106bcf5ba79bc7f7251bd1e73

# None of these is in a peer's published benchmark.
repositories:
  - url: https://github.com/alacritty/alacritty
    commit: bdb72b32eeb074e3a0b8559d8ccac458237474a3
  - url: https://github.com/Alexays/Waybar
    commit: d561b9d6a11d34f459aab3986507d6907ff319c7
  - url: https://github.com/apple/swift-argument-parser
    commit: 2f77f2fccb6e84fecff338c37b199e33e7dfd119
  - url: https://github.com/atuinsh/atuin
    commit: 824c8716d82bed774ee6a83c683087ae77715814
  - url: https://github.com/caddyserver/caddy
    commit: 0cf03d32f7d99cf160d5375e8a40fbe3d910d515
  - url: https://github.com/ccache/ccache
    commit: e5731387e9b2ea0b57c36dfef69fcf418190a0c5
  - url: https://github.com/celery/celery
    commit: 5dc781f0bd5f36186bfcc74e0a4f9f654452c69b
  - url: https://github.com/coil-kt/coil
    commit: a42b7709600630cd2bed73517832442b98d4d7b5
  - url: https://github.com/composer/composer
    commit: eba7baa59eb1b59246cf9800b0120fe78915b6ac
  - url: https://github.com/docker/compose
    commit: f72979427042620a94dd52ce78b39c68cb02c085
  - url: https://github.com/eslint/eslint
    commit: c27bc926e496985eb7911c09eb60914b2e4b5d0f
  - url: https://github.com/excalidraw/excalidraw
    commit: 4872083c044491b6d5c96ae134a75464f96d6831
  - url: https://github.com/FasterXML/jackson-databind
    commit: 3ff375f6cafa9696f43c5ba6f1d607cbd4ea20da
  - url: https://github.com/goreleaser/goreleaser
    commit: cd616d2c080b205bfe0833396e6f2d208253095e
  - url: https://github.com/htop-dev/htop
    commit: 1a4504c0c6a74ecd7f2eb1c17c22750c55f555ff
  - url: https://github.com/hyperium/hyper
    commit: 8fcaf1a62787b824fdd7b95a3e7c9ea81acd3449
  - url: https://github.com/jackc/pgx
    commit: 728cefa8008f2b06aeca071cd3239862aa80f9af
  - url: https://github.com/jhy/jsoup
    commit: 46b620860af930eedc193a705eaf7cea5aec89a6
  - url: https://github.com/jqlang/jq
    commit: 579e6f76cffd7643ba4002a2c3618a5ea710589a
  - url: https://github.com/junegunn/fzf
    commit: 956562daaa82ddf55ea8f7aeab56883377b742c6
  - url: https://github.com/libuv/libuv
    commit: 6179e7af87413396d5853a1c3722c8b5749336c8
  - url: https://github.com/mybatis/mybatis-3
    commit: 69ee03634a27808553fede707dcc4ef70478e0be
  - url: https://github.com/ninja-build/ninja
    commit: fc6bb98eee5a9710055cb9fe74375a6523831e28
  - url: https://github.com/nodejs/undici
    commit: 7eb7c8ec8f23acd9c3da93a286162f8c1dc68326
  - url: https://github.com/onevcat/Kingfisher
    commit: 410984bf301f4fa224fe56277b3f8672cc465c79
  - url: https://github.com/pallets/click
    commit: 2c8cd3ac958a7eb316d67f2d316c27086c4c0369
  - url: https://github.com/pallets/werkzeug
    commit: 1b00618e787f40dfb21eba29caf8f8be7c8e1d93
  - url: https://github.com/pinterest/ktlint
    commit: 8b3c23803408b99d90c89ae54f2aa18a49851595
  - url: https://github.com/preactjs/preact
    commit: f6c6cda581e1123095c56f9fc232b82fc518e426
  - url: https://github.com/pylint-dev/astroid
    commit: 94b7090f1324e998a78372343e8452ab70b9280c
  - url: https://github.com/pytest-dev/pytest
    commit: df87db7b0462fb764ef73fa00561adf8ad047572
  - url: https://github.com/python-poetry/poetry
    commit: f46702336862f30050d5c641d5ed6f7568ded793
  - url: https://github.com/redis/jedis
    commit: 9bcb5c602b0a21b9106501d8b6c0b148c27d73dc
  - url: https://github.com/redisson/redisson
    commit: 66863978b4a92093b97c1f8c96f182a77e81d50e
  - url: https://github.com/restic/restic
    commit: a80be1478a4c537f8396e0db2b05120aa78f11e0
  - url: https://github.com/rubocop/rubocop
    commit: 3a42c622171794510e03999c8d55129b73c5dc8f
  - url: https://github.com/ruby-grape/grape
    commit: eb03d4ad982d4feec1f1b3aaf4f48a66e65f28c0
  - url: https://github.com/scrapy/scrapy
    commit: 11079cb1c85b9e75a39a7269943c69d1a975d485
  - url: https://github.com/Seldaek/monolog
    commit: 57eb1028342134e701e77c617565d51b6e5a2a53
  - url: https://github.com/sidekiq/sidekiq
    commit: 1bb4aa06e5aa178a114a5e855f9f3d5c24f6c61b
  - url: https://github.com/spectreconsole/spectre.console
    commit: 555a00ae317abc9b7a49100cda3251584b0a8861
  - url: https://github.com/sshnet/SSH.NET
    commit: 3e12c9631770b4c943863b68f072e22659fda27a
  - url: https://github.com/StackExchange/StackExchange.Redis
    commit: 90bbf1fcba1c9cc464c94b96d16c2706f590383f
  - url: https://github.com/starship/starship
    commit: 6f33dcec91b758ccbae4ed850eaa6feabff798f9
  - url: https://github.com/tmux/tmux
    commit: c1f947a3c5bc72a40c32dead736f84c4628791ec
  - url: https://github.com/tobymao/sqlglot
    commit: 37362f4fc1d63c4687149cec3a8aab109c1eb989
  - url: https://github.com/tokio-rs/tokio
    commit: ea91b33ca57ff0581b38e735cc108f831bccbdaa
  - url: https://github.com/tox-dev/tox
    commit: ccb12fc2e1bb9df0da860be4af175e9b97949fbc
  - url: https://github.com/twigphp/Twig
    commit: f3db1d1a0c5cc21fad255bd6690bbde16d378459
  - url: https://github.com/vitejs/vite
    commit: a98c8d95d552c6fa98ab66fb810f5b39ad5abf49
  - url: https://github.com/vuejs/core
    commit: e2bede96134f757aad5c5b33ac9be055022dbfc8
