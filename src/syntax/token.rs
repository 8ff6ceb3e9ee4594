//! The tokens, each with its spelling.

macro_rules! tokens {
    ($($variant:ident $text:literal)*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
        pub enum Token { $($variant),* }

        impl Token {
            pub const ALL: &[Token] = &[$(Token::$variant),*];

            pub fn spelling(self) -> &'static str {
                match self { $(Token::$variant => $text),* }
            }

            pub fn spelled(text: &str) -> Option<Token> {
                match text { $($text => Some(Token::$variant),)* _ => None }
            }
        }
    };
}

// In this order: names, the words that start items, reserved words, signs, and what has no one spelling.
tokens! {
    Name "a name" At "at"
    Algorithm "algorithm" Input "input" Output "output" State "state" Ini "ini" Inp "inp" Outp "outp" Fin "fin"
    Op "op" Pred "pred" Graph "graph" Const "const" Type "type" Enum "enum" Fn "fn" Invariant "invariant"
    And "and" Or "or" Not "not" In "in" If "if" Else "else" For "for" Let "let" Match "match" True "true" False "false"
    Becomes ":=" Arrow "->" FatArrow "=>" Is "=" Comma "," Colon ":" Semicolon ";" Dot "." Tag "@"
    OpenParen "(" CloseParen ")" OpenBracket "[" CloseBracket "]" OpenBrace "{" CloseBrace "}"
    Equal "==" NotEqual "!=" Less "<" AtMost "<=" Greater ">" AtLeast "≥" Through ".." Until "..<"
    Bar "|" Ampersand "&" Plus "+" Minus "-" Join "++" Star "*" Slash "/" Percent "%" Power "**"
    Integer "a number" String "a string" Invalid "an unknown character"
    AnExpression "an expression" AType "a type" APattern "a pattern" AStatement "a statement" AVertex "a vertex"
    AnItem "an item" AnOperator "an operator"
}

impl Token {
    /// The words that start items are free elsewhere.
    pub fn is_name(self) -> bool {
        self <= Token::Invariant
    }

    pub fn starts_item(self) -> bool {
        (Token::Algorithm..=Token::Invariant).contains(&self)
    }

    pub fn is_reserved(self) -> bool {
        (Token::And..=Token::False).contains(&self)
    }

    pub fn opens(self) -> bool {
        matches!(self, Token::OpenParen | Token::OpenBracket | Token::OpenBrace)
    }

    pub fn closes(self) -> bool {
        matches!(self, Token::CloseParen | Token::CloseBracket | Token::CloseBrace)
    }

    pub fn ends_expression(self) -> bool {
        self.is_name() || self.closes() || matches!(self, Token::Integer | Token::String | Token::True | Token::False)
    }

    pub fn describe(self) -> String {
        if self == Token::Name || self >= Token::Integer {
            self.spelling().into()
        } else {
            format!("`{}`", self.spelling())
        }
    }
}
