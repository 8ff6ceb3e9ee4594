autocmd BufRead,BufNewFile *.palg setlocal filetype=palg commentstring=#\ %s
