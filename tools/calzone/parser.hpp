// Reads the words of a command line.
//
// Every word reaches the program as it was typed. A word is an option only if it comes before "--"
// and starts with a dash and a character that could begin an option's name.
#pragma once

#include "tools/calzone/request.hpp"

namespace calzone::tools {

// Gives the words to the request's arguments. Returns false if they ask for help, which outweighs
// any error.
bool parse_words(std::span<char* const> words, Request& request);

}  // namespace calzone::tools
