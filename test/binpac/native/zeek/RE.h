// Stands in for Zeek's matcher. POSIX also takes the longest match, and reads our patterns alike but for C escapes.
#pragma once
#include <regex.h>

#include <string>
#include <vector>

namespace zeek {

class RE_Matcher {
public:
    explicit RE_Matcher(const char* pattern) : pattern_(pattern) {}

    bool Compile() {
        const std::string letters = "nrt", controls = "\n\r\t";
        std::string posix;
        for (size_t at = 0; at < pattern_.size(); at++) {
            size_t escape = pattern_[at] == '\\' ? letters.find(pattern_[at + 1]) : std::string::npos;
            posix += escape == std::string::npos ? pattern_[at] : controls[escape];
            if (escape != std::string::npos) at++;
        }
        return regcomp(&compiled_, ("^(" + posix + ")").c_str(), REG_EXTENDED) == 0;
    }

    int MatchPrefix(const unsigned char* data, int length) {
        regmatch_t match = {0, length};
        const char* text = length > 0 ? reinterpret_cast<const char*>(data) : "";
        return regexec(&compiled_, text, 1, &match, REG_STARTEND) == 0 ? match.rm_eo : -1;
    }

private:
    std::string pattern_;
    regex_t compiled_;
};

}  // namespace zeek
