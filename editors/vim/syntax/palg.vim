" Syntax highlighting for proto-algorithms.
if exists('b:current_syntax')
  finish
endif

syntax keyword palgKeyword and or not in if else for let match
syntax keyword palgBoolean true false
syntax keyword palgType Int Nat Pos Real Bool Str List Set Map
syntax keyword palgSpecial ini inp outp fin skip
" The words that start items are ordinary names elsewhere.
syntax match palgItem /^\s*\zs\<\(algorithm\|input\|output\|state\|op\|pred\|graph\|const\|type\|enum\|fn\|invariant\)\>\ze\(\s*[:.[,]\)\@!/
syntax match palgItem /^\s*\zs\(main\ze\s*[({]\|proc\ze\s\+\k\)/
syntax match palgItem /^\s*\zs\(property\|view\|process\|\(strongly\s\+\)\?fair\(\s\+process\)\?\)\ze\s\+\k/
syntax match palgBuiltin /\<\(always\|eventually\|until\)\ze(\|\<ended\>/
syntax match palgKeyword /\(\<invariant\s\+\k\+\s\+\)\@200<=at\>/
" So are the words of statements: what is assigned to, or is a label or a vertex, is a name.
syntax match palgKeyword /\(\(^\|[{};:]\)\s*\)\@40<=\<\(while\|loop\|break\|continue\|return\|assert\|await\|choose\|either\|atomic\)\>\(\s*\([:.,=@]\|->\)\|\[\)\@!/
syntax match palgKeyword /\<var\ze\s\+\k\+\s*:\|\(\<choose\>.*\)\@200<=\<where\>\(\s*[:.,]\)\@!/
syntax match palgBuiltin /\<\(print\|write\|read\|ask\)\ze(/
syntax match palgBuiltin /\<\(len\|sum\|all\|any\|min\|max\|list\|sorted\|set\|reversed\|take\|drop\|keys\|values\|remove\|split\|join\|upper\|lower\|trim\|ord\|chr\|repeat\|last\|enumerate\|zip\|count\|items\|get\|abs\|str\)\ze(/
syntax match palgBuiltin /\<\(sqrt\|exp\|ln\|log10\|sin\|cos\|tan\|asin\|acos\|atan\|floor\|ceil\|round\|int\|real\|fixed\)\ze(\|\<pi\>/
syntax match palgNumber /\<\d[0-9_]*\(\.\d[0-9_]*\)\?\([eE][+-]\?\d\+\)\?/
syntax match palgTag /@\k\+/
syntax match palgArrow /\(-\(yes\|no\|1\|0\)\)\?\(->\|→\)\|:=\|=>/
syntax match palgEscape /\\\(["\\nt]\|u{\x\+}\)/ contained
syntax region palgString start=/"/ skip=/\\./ end=/"/ oneline contains=palgEscape
syntax region palgString matchgroup=palgString start=/\<f"/ end=/"/ oneline contains=palgEscape,palgBrace,palgHole
syntax region palgHole matchgroup=palgEscape start=/{/ end=/\(:\.\d\+\)\?}/ contained contains=@palgExpression
syntax region palgBraces start=/{/ end=/}/ contained contains=@palgExpression
syntax match palgBrace /{{\|}}/ contained
syntax cluster palgExpression contains=palgKeyword,palgBoolean,palgBuiltin,palgNumber,palgString,palgBraces
syntax match palgComment /#.*/ contains=@Spell

highlight default link palgKeyword Keyword
highlight default link palgBoolean Boolean
highlight default link palgType Type
highlight default link palgSpecial Special
highlight default link palgItem Statement
highlight default link palgBuiltin Function
highlight default link palgNumber Number
highlight default link palgTag Identifier
highlight default link palgArrow Operator
highlight default link palgEscape SpecialChar
highlight default link palgBrace SpecialChar
highlight default link palgString String
highlight default link palgComment Comment

let b:current_syntax = 'palg'
